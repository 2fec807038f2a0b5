import json
import os
import shutil
import signal
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import meniscus
from meniscus import Case


def files(folder):
    """All but those that hold the wall-clock time."""
    paths = [path for path in Path(folder).rglob("*") if path.suffix in (".csv", ".vti", ".png", ".gif")]
    assert len(paths) > 3
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def test_it_equals_the_command_bit_for_bit(command):
    results = meniscus.run(Case.builtin("flat_spreading", {"time.end": 0.5, "output.frames": 0.25}))
    command("run", "flat_spreading", "--set", "time.end=0.5", "--set", "output.frames=0.25", "--out", "command")
    assert results.folder == Path("out/flat_spreading").absolute() and files(results.folder) == files("command")
    assert results.summary["status"] == "finished"
    expected = pd.read_csv("command/series.csv")
    pd.testing.assert_frame_equal(pd.DataFrame(results.series), expected, check_dtype=False, check_exact=True)


def test_its_arrays_are_saved_so_that_a_moved_folder_repeats_and_resumes(drop, command):
    y, x = np.mgrid[0.5:24, 0.5:48]
    drop["drop"] = None
    drop["solid"] = [{"shape": "array", "data": y < 2 + x / 12, "inside": [1]}]
    phase = np.tanh(0.8 * (10 - np.hypot(x - 24, y - 6)))
    drop["initial"] = {"phase": phase, "velocity": [0.002 * y * (1 + phase), 0]}
    drop["output"]["series"] = 10
    meniscus.run(Case(drop), "first")
    meniscus.run(Case(drop, {"time.end": 80}), "whole")
    shutil.move("first", "moved")
    command("run", "moved/case.toml", "--out", "again")
    assert files("moved") == files("again")
    command("run", "moved/case.toml", "--resume", "--set", "time.end=80")
    assert 'path = "arrays/solid_0.npy"' in Path("moved/case.toml").read_text()
    resumed = meniscus.run(Case(drop, {"time.end": 100}), "whole", resume=True)
    assert pd.read_csv("moved/series.csv").iloc[-1]["wetted_area"] == pytest.approx(
        resumed.series["wetted_area"][resumed.series["time"] == 80], rel=1e-6
    )


def test_earlier_results_are_kept_unless_it_is_told(drop):
    meniscus.run(Case(drop), "a")
    with pytest.raises(ValueError, match="overwrite=True"):
        meniscus.run(Case(drop), "a")
    assert meniscus.run(Case(drop, {"time.end": 3}), "a", overwrite=True).series["time"][-1] == 3


def test_stages_are_a_table_too(drop):
    drop["time"] = None
    drop["stage"] = [{"duration": 5}, {"set": {"wetting.contact_angle": 100}, "duration": 7}]
    stages = pd.DataFrame(meniscus.run(Case(drop)).stages)
    assert stages[["stage", "time", "ended"]].to_numpy().tolist() == [[1, 5, "duration"], [2, 12, "duration"]]


def test_a_failed_run_is_a_runtime_error_with_its_warnings(drop):
    with pytest.warns(meniscus.MeniscusWarning, match="time.step") as seen, pytest.raises(RuntimeError, match="blew"):
        meniscus.run(Case(drop, {"time": {"step": 300, "steps": 400}, "output.frames": False}), "a")
    assert seen[0].filename == __file__
    assert json.loads(Path("a/summary.json").read_text())["status"] == "failed"


@pytest.mark.filterwarnings("ignore:.*steps away")
def test_ctrl_c_leaves_a_run_that_resumes(drop):
    def interrupt():
        while not Path("a/series.csv").exists():
            time.sleep(0.05)
        os.kill(os.getpid(), signal.SIGINT)

    endless = Case(drop, {"time.end": 1e12, "output.frames": False})
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        meniscus.run(endless, "a")
    with pytest.raises(ValueError, match="past the end"):
        meniscus.run(endless.with_settings({"time.end": 1e-3}), "a", resume=True)
    stopped = json.loads(Path("a/summary.json").read_text())
    results = meniscus.run(endless.with_settings({"time.steps": stopped["steps"] + 5}), "a", resume=True)
    assert (stopped["status"], results.summary["steps"]) == ("interrupted", stopped["steps"] + 5)


def test_the_command_starts_its_own_children(command):
    assert meniscus.__version__ in command("--version").stdout
    report = json.loads(command("bench", "box", "--backend", "cpu", "--cells", "16", "--json").stdout)
    assert report["cases"][0]["cells"] == [16, 16, 16]

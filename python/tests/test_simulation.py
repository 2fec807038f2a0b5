import io
import multiprocessing
import os
import signal
import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image

import meniscus
from meniscus import Case, Simulation


def stepped(keys, steps, **options):
    simulation = Simulation(Case(keys), **options)
    simulation.step(steps)
    return simulation


def angle(simulation):
    row = simulation.diagnostics()
    return np.degrees(2 * np.arctan(row["drop_height"] / row["spreading_radius"]))


@pytest.mark.parametrize("slabs", [1, 2])
def test_a_drop_follows_a_new_contact_angle(drop, slabs):
    simulation = Simulation(Case(drop), slabs=slabs)
    volume = simulation.diagnostics()["liquid_volume"]
    simulation.run_until(600)
    assert simulation.time == 600 and angle(simulation) == pytest.approx(60, abs=2)
    simulation.set({"wetting.contact_angle": 120})
    simulation.run_until(1200)
    assert angle(simulation) == pytest.approx(120, abs=2)
    assert simulation.diagnostics()["liquid_volume"] == pytest.approx(volume, rel=1e-5)


def test_a_setting_overrides_that_of_the_first_stage():
    simulation = Simulation(Case.builtin("capillary_pressure"))
    simulation.step(4)
    simulation.set({"boundary.x_min.value": 123})
    simulation.step(4)
    row = simulation.diagnostics()
    assert (row["pressure_x_min"], row["stage"], simulation.steps) == (pytest.approx(123, rel=1e-4), 1, 8)


def test_a_refused_change_leaves_no_mark(drop):
    simulation = stepped(drop, 8)
    for settings in [{"domain.size": [2, 1]}, {"liquid.viscosity": -1}, {"drop.0.radius": 5}]:
        with pytest.raises(ValueError, match=next(iter(settings))):
            simulation.set(settings)
    with pytest.raises(ValueError, match="absent.bin"):
        simulation.load("absent.bin")
    simulation.step(8)
    assert np.array_equal(simulation.field("phase"), stepped(drop, 16).field("phase"))


def test_a_checkpoint_goes_on_bit_for_bit_and_the_command_takes_it_up(drop, command):
    meniscus.run(Case(drop, {"time.end": 1}), "run")
    first, second = stepped(drop, 13), Simulation(Case(drop))
    first.save("run/checkpoint.bin")
    second.load("run")
    for simulation in (first, second):
        simulation.step(20)
    assert first.time == second.time and np.array_equal(first.field("velocity"), second.field("velocity"))
    assert "step 13" in command("run", "run/case.toml", "--resume", "--set", "time.end=80").stderr


def test_it_stops_when_a_channel_is_steady(box):
    keys = box([4, 16], boundary={"x": "periodic"}, scalar=[{"name": "T", "diffusivity": 1, "initial": 3}])
    simulation = Simulation(Case(keys, {"domain.body_force": [1e-4, 0], "time.steady": 1e-4}))
    simulation.run_until(1e9, or_steady=True)
    y = simulation.case.centers[1]
    assert simulation.is_steady and simulation.time < 1e5
    np.testing.assert_allclose(simulation.field("velocity_x")[:, 0], 1e-4 / 0.2 * y * (16 - y), rtol=2e-3)
    np.testing.assert_allclose(simulation.field("T"), 3, rtol=1e-5)


def test_its_picture_is_the_runs_frame(drop):
    simulation, results = Simulation(Case(drop)), meniscus.run(Case(drop))
    saved = np.asarray(Image.open(results.folder / "frames/frame_000000.png"))
    assert np.array_equal(simulation.frame(), saved)
    assert np.array_equal(np.asarray(Image.open(io.BytesIO(simulation._repr_png_()))), saved)
    assert list(simulation.diagnostics()) == list(results.series)


def test_a_field_is_not_copied_on_its_way(box):
    simulation = Simulation(Case(box([64, 64, 32])))
    tracemalloc.start()
    field = simulation.field("pressure")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert field.shape == (32, 64, 64) and field.flags.writeable and peak < field.nbytes / 10


def test_a_blow_up_is_a_runtime_error(drop):
    simulation = stepped(drop, 8)
    with pytest.warns(meniscus.MeniscusWarning, match="time.step"):
        simulation.set({"time.step": 300})
    with pytest.raises(RuntimeError, match="blew up"):
        simulation.step(400)


def test_ctrl_c_stops_it_and_leaves_no_mark(drop):
    simulation = Simulation(Case(drop))
    # The timer's thread needs the GIL.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        simulation.step(10**12)
    steps = simulation.steps
    time.sleep(0.1)
    assert simulation.steps == steps > 0
    simulation.step(9)
    assert np.array_equal(simulation.field("phase"), stepped(drop, steps + 9).field("phase"))


def phase_after(keys, threads):
    return stepped(keys, 50, threads=threads).field("phase")


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_several_live_at_once_in_threads_and_in_forks(drop):
    alone = phase_after(drop, None)
    with ThreadPoolExecutor(3) as threads:
        phases = list(threads.map(phase_after, [drop] * 3, [1, 2, 3]))
    with multiprocessing.get_context("fork").Pool(1) as processes:
        phases.append(processes.apply_async(phase_after, (drop, 2)).get(60))
    assert all(np.array_equal(phase, alone) for phase in phases)


def test_a_long_call_shows_a_bar_unless_it_is_quiet(drop, capsys, monkeypatch):
    for name in ["POLL", "BEFORE_BAR", "BETWEEN_LOGGED_BARS"]:
        monkeypatch.setattr(meniscus._waiting, name, 1e-4)
    stepped(drop, 3000, quiet=True)
    assert capsys.readouterr().err == ""
    stepped(drop, 3000)
    assert ", step " in capsys.readouterr().err


def test_the_gpu_follows_the_cpu_through_a_change(drop):
    try:
        simulations = [stepped(drop, 8, backend=backend) for backend in ("cpu", "gpu")]
    except (ValueError, RuntimeError):
        if os.environ.get("CI"):
            raise
        pytest.skip("there is no adapter")
    for simulation in simulations:
        simulation.set({"wetting.contact_angle": 100})
        simulation.run_until(30)
    np.testing.assert_allclose(*(simulation.field("phase") for simulation in simulations), atol=1e-3)

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]


def printed_by(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert done.returncode == 0 and "MeniscusWarning" not in done.stderr, done.stderr
    return done.stdout


def test_a_rock_drains_as_porespy_estimates():
    _, ours, porespys = np.loadtxt(printed_by(ROOT / "python/examples/capillary_pressure.py").splitlines()[1:-1]).T
    assert np.all(np.diff(ours) >= 0) and np.ptp(porespys) > 0.3
    # Its discs touch the grains, where a meniscus meets them at 160°.
    np.testing.assert_allclose(ours, porespys, atol=0.08)


def test_the_fit_finds_the_friction_of_the_wall_law():
    fitted, true = map(float, re.findall(r"\d+\.\d+", printed_by(ROOT / "python/examples/fit_friction.py")))
    assert fitted == pytest.approx(true, rel=0.1)


def test_the_manuals_programs_run():
    for page in ["docs/python.md", "README.md"]:
        (program,) = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
        printed_by("-c", program)
    assert Path("out/wavy/arrays/solid_0.npy").exists()

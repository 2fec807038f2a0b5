import copy
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

DROP = {
    "domain": {"size": [48, 24], "cells": [48, 24]},
    "liquid": {"density": 1, "viscosity": 0.5},
    "ambient": {"density": 0.1, "viscosity": 0.05},
    "interface": {"tension": 1},
    "wetting": {"contact_angle": 60, "slip_length": 1},
    "drop": [{"shape": "sphere", "center": [24, 0], "radius": 12}],
    "time": {"end": 40},
    "output": {"frames": 20},
}


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def with_ctrl_c():
    """A shell's background job ignores it, and a test that waits for it would never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def drop():
    return copy.deepcopy(DROP)


@pytest.fixture
def block():
    """No two of its sides are alike, and nor are the ends of any."""
    solid = np.zeros((12, 16, 20), bool)
    solid[:4, :9, 6:] = True
    return solid


@pytest.fixture
def box():
    def with_keys(cells, **keys):
        domain = {"size": cells, "cells": cells}
        return {"domain": domain, "liquid": {"density": 1, "viscosity": 0.1}, "time": {"steps": 8}, **keys}

    return with_keys


@pytest.fixture
def command():
    def run(*arguments, code=0):
        done = subprocess.run([Path(sys.executable).with_name("meniscus"), *arguments], capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return done

    return run

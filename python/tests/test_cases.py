import gc
import tempfile
from pathlib import Path

import numpy as np
import pytest

import meniscus
from meniscus import Case, Simulation

TWO_FLUIDS = {"ambient": {"density": 1, "viscosity": 0.1}, "interface": {"tension": 0.01}}


def fraction(keys, settings=None):
    return Simulation(Case(keys, settings)).field("fluid_fraction")


def test_a_setting_is_refused_in_the_commands_words(command):
    with pytest.raises(ValueError, match="did you mean `contact_angle`") as refusal:
        Case.builtin("flat_spreading", {"wetting.contact_angel": 60})
    printed = command("check", "flat_spreading", "--set", "wetting.contact_angel=60", code=2).stderr
    assert printed.strip() == f"error: {refusal.value}"


def test_numpy_values_paths_and_none_are_taken(drop):
    drop["domain"] = {"size": np.array([6.0, 3.0]), "cells": (np.int32(48), 24), "origin": [np.float32(-1), 0]}
    case = Case({**drop, "title": "it's C:\\new", "solver": {"flow": np.True_, "tolerance": None}})
    assert (case.cells, case.spacing, case.end_time) == ((48, 24), 0.125, 40)
    assert case.centers[0][[0, -1]].tolist() == [-0.9375, 4.9375]
    assert case.with_settings({"time.end": 2}).end_time == 2


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"liquid.density": -1}, "`liquid.density`"),
        ({"liquid.density": float("nan")}, "`liquid.density`"),
        ({"liquid.density": object()}, "`liquid.density` cannot be of type object"),
        ({"liquid.density": np.ones((80, 80))}, "`liquid.density` cannot be an array"),
        ({"domain.cells": [2**80, 2]}, "domain.cells"),
        ({"domain.cells": [2**21, 2**20]}, "memory|too many|at most"),
        ({"solid": {"shape": "array", "data": np.eye(80)}}, "`solid` must be a list"),
        ({"solid.0": {"shape": "array", "inside": [1]}}, "`solid.0` needs `data`"),
        ({"solid.0": {"shape": "array", "data": np.eye(8)}}, "`solid.0` needs `inside`"),
        ({"solid.0": {"shape": "sphere", "data": np.eye(8)}}, "`solid.0.data` needs the `shape`"),
        ({"solid.0": {"shape": "array", "data": np.eye(8), "inside": 1, "crop": {}}}, "`solid.0.crop` is for files"),
        ({"solid.0": {"shape": "array", "data": np.eye(8) * 1j, "inside": 1}}, "`solid.0.data` must hold"),
        ({"solid.0": {"shape": "array", "data": [[1], [1, 2]], "inside": 1}}, "`solid.0.data` must be an array"),
        ({"solid.0": {"shape": "array", "data": np.ones((2,) * 4), "inside": 1}}, "`solid.0.data` must be an array"),
        ({"solid.0": {"shape": "array", "data": np.ones((0, 4)), "inside": 1}}, "solid.0.data.*empty"),
        ({"solid.0": {"shape": "array", "data": np.ones((4, 4, 4)), "inside": 1}}, "solid.0.data.*planar"),
        ({"drop": [], "initial.phase": np.zeros((48, 24))}, "`initial.phase`.*one for each of the cells"),
        ({"drop": [], "initial.phase": np.full((24, 48), 255)}, "`initial.phase` reaches 255"),
        ({"drop": [], "initial.phase": np.full((24, 48), np.nan)}, "`initial.phase` gives NaN"),
        ({"initial.velocity": np.zeros((24, 48, 3))}, "`initial.velocity` must have the components"),
        ({"initial.velocity": [np.full((24, 48), np.inf), 0]}, "`initial.velocity` gives inf"),
        ({"initial.velocity": [np.zeros((24, 48))] * 3}, "`initial.velocity.path` must be a list of 2"),
    ],
)
def test_bad_input_names_its_key(drop, settings, words):
    with pytest.raises(ValueError, match=words) as refusal:
        Simulation(Case(drop, settings))
    assert tempfile.gettempdir() not in str(refusal.value)


def test_other_bad_arguments_are_value_errors(drop):
    case, endless = Case(drop), {}
    endless["domain"] = endless
    for attempt in [
        lambda: Case(endless),
        lambda: Case("drop.toml"),
        lambda: Case.load("absent.toml"),
        lambda: Case.builtin("drop_on_spheer"),
        lambda: Case(drop, ["time.end=1"]),
        lambda: Simulation(drop),
        lambda: Simulation(case, backend="tpu"),
        lambda: Simulation(case, threads=0),
        lambda: Simulation(case, slab=2),
        lambda: Simulation(case).run_until(float("inf")),
        lambda: Simulation(case).step(-1),
        lambda: Simulation(case).field("velocity_z"),
        lambda: meniscus.run(case, resume=True),
    ]:
        with pytest.raises(ValueError):
            attempt()
    assert not Path("out").exists()


@pytest.mark.parametrize(
    "form",
    [
        np.asfortranarray,
        np.ndarray.tolist,
        lambda solid: np.repeat(solid, 2, axis=1)[:, ::2],
        lambda solid: solid[::-1].copy()[::-1],
        lambda solid: solid.transpose(1, 2, 0).copy().transpose(2, 0, 1),
        *(lambda solid, kind=kind: solid.astype(kind) for kind in ["u1", "i1", ">u2", "i8", "f2", "f4", ">f8", "g"]),
    ],
)
def test_any_order_stride_or_type_gives_the_same_solid(box, block, form):
    np.save("block.npy", block)
    of_file = fraction(box([20, 16, 12], solid=[{"shape": "file", "path": Path("block.npy"), "inside": [1]}]))
    of_array = fraction(box([20, 16, 12], solid=[{"shape": "array", "data": form(block), "inside": [1]}]))
    assert np.array_equal(of_array, of_file)
    assert np.mean((of_array < 0.5) != block) < 0.01


def test_a_planar_array_and_a_height_map_rise_with_their_indices(box, block):
    planar = fraction(box([20, 16], solid=[{"shape": "array", "data": block[0], "inside": [True]}]))
    assert np.mean((planar < 0.5) != block[0]) < 0.02
    y, x = np.mgrid[0.5:16, 0.5:20]
    heights = 2 + 0.1 * x + 0.3 * y
    columns = fraction(box([20, 16, 12], solid=[{"shape": "height_map", "data": heights}])).sum(axis=0)
    np.testing.assert_allclose((12 - columns)[1:-1, 1:-1], heights[1:-1, 1:-1], atol=0.02)
    columns = fraction(box([20, 16], solid=[{"shape": "height_map", "data": heights[0]}])).sum(axis=0)
    np.testing.assert_allclose((16 - columns)[1:-1], heights[0, 1:-1], atol=0.02)


def test_a_case_keeps_its_own_copy_for_as_long_as_it_is_needed(box, block, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    share = 1 - block.mean()
    case = Case(box([20, 16, 12], solid=[{"shape": "array", "data": block, "inside": [1]}]))
    block[:] = False
    simulation = Simulation(case.with_settings({"initial.velocity": np.zeros((12, 16, 20, 3))}))
    del case
    gc.collect()
    simulation.set({"liquid.viscosity": 1})
    assert simulation.field("fluid_fraction").mean() == pytest.approx(share, abs=0.005)
    del simulation
    gc.collect()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("slabs", [1, 3])
def test_a_starting_phase_is_taken_as_it_is_and_a_mask_is_smoothed(box, slabs):
    y, x = np.mgrid[0.5:40, 0.5:32]
    depth = 9 - np.hypot(x - 14, y - 24)
    phase = np.tanh(depth / (0.9 * np.sqrt(2)))

    def start(**keys):
        return Simulation(Case(box([32, 40], **TWO_FLUIDS, **keys)), slabs=slabs).field("phase")

    np.testing.assert_allclose(start(initial={"phase": phase}), phase, atol=1e-6)
    smoothed = start(initial={"phase": depth > 0})
    np.testing.assert_allclose(smoothed, phase, atol=0.2)
    assert np.array_equal(smoothed, start(drop=[{"shape": "array", "data": depth > 0, "inside": [1]}]))


@pytest.mark.parametrize("form", [list, np.array, lambda parts: np.stack(parts, axis=-1)])
@pytest.mark.parametrize("slabs", [1, 2])
def test_a_taylor_green_vortex_from_arrays_decays_at_its_rate(box, form, slabs):
    wave = 2 * np.pi / 64
    y, x = wave * np.mgrid[0.5:64, 0.5:64]
    parts = [0.05 * np.sin(x) * np.cos(y), -0.05 * np.cos(x) * np.sin(y)]
    keys = box([64, 64], boundary={"x": "periodic", "y": "periodic"}, initial={"velocity": form(parts)})
    simulation = Simulation(Case(keys), slabs=slabs)
    simulation.run_until(200)
    expected = np.stack(parts, axis=-1) * np.exp(-2 * 0.1 * wave**2 * 200)
    np.testing.assert_allclose(simulation.field("velocity"), expected, atol=3e-4)

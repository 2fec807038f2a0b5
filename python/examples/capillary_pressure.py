"""From a rock that PoreSpy makes to its capillary pressure curve, beside PoreSpy's own estimate.

The rock is planar, so that it takes seconds. A 3D scan goes in the same way.
"""

import numpy as np
import porespy as ps
from numpy.typing import NDArray
from scipy.ndimage import distance_transform_edt

import meniscus

Pores = NDArray[np.bool_]
Curve = NDArray[np.float64]

# SI units. Oil, which is the "liquid", drains water from grains that it does not wet.
VOXEL = 10e-6
TENSION = 0.03
ANGLE = 160.0
PRESSURES = np.array([300.0, 400.0, 500.0, 700.0, 900.0])


def make_rock() -> Pores:
    """True in the pores, as PoreSpy has it. The oil comes from the left, where a few columns are clear."""
    grains = ps.generators.random_spheres([96, 104], r=9, clearance=6, edges="extended", seed=3)
    return np.pad(~np.asarray(grains, bool), [(0, 0), (8, 8)], constant_values=True)


def drain(pores: Pores, out: str) -> meniscus.Results:
    cells = pores.shape[::-1]
    case = meniscus.Case(
        {
            "domain": {"size": VOXEL * np.array(cells), "cells": cells},
            "liquid": {"density": 730, "viscosity": 0.9e-3},
            "ambient": {"density": 1000, "viscosity": 1e-3},
            "interface": {"tension": TENSION},
            "wetting": {"contact_angle": ANGLE},
            "solid": [{"shape": "array", "data": pores, "inside": [False]}],
            "boundary": {
                "x_min": {"type": "pressure", "passes": "liquid"},
                "x_max": {"type": "pressure", "passes": "ambient"},
            },
            "drop": [{"shape": "plane", "point": [6 * VOXEL, 0], "normal": [1, 0]}],
            "stage": [{"set": {"boundary.x_min.value": pressure}, "steady": 2e-2} for pressure in PRESSURES],
        }
    )
    return meniscus.run(case, out=out, overwrite=True)


def estimate(pores: Pores) -> Curve:
    """The oil's saturation by the discs that fit, which knows nothing of the flow."""
    left, right = np.zeros_like(pores), np.zeros_like(pores)
    left[:, 0] = right[:, -1] = True
    # The box has walls below and above.
    radii = VOXEL * distance_transform_edt(np.pad(pores, [(1, 1), (0, 0)]))[1:-1]
    entry = np.where(pores, TENSION * abs(np.cos(np.radians(ANGLE))) / np.maximum(radii, VOXEL), 0)
    drained = ps.simulations.drainage(pores, pc=entry, inlets=left, outlets=right, steps=200)
    return np.array([np.mean(drained.im_pc[pores] <= pressure) for pressure in PRESSURES])


if __name__ == "__main__":
    rock = make_rock()
    results = drain(rock, "out/capillary_pressure")
    print("Pressure (Pa)  Oil saturation  PoreSpy's")
    for row in zip(PRESSURES, results.stages["saturation"], estimate(rock), strict=True):
        print("{:13.0f}  {:14.2f}  {:9.2f}".format(*row))
    print(f"The curve and the animation are in {results.folder / 'report.html'}")

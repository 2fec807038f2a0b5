"""Fit the friction of a contact line to a curve of a drop's contact radius against time.

The curve here comes from theory, with a known friction, so that the fit can be judged. Put your measurements in its
place.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

import meniscus

Curve = NDArray[np.float64]

# SI units. A hemisphere of water spreads until it has this contact angle.
RADIUS = 0.5e-3
TENSION = 0.072
ANGLE = 50.0
TRUE_FRICTION = 3.0
TIMES = np.linspace(2e-3, 20e-3, 10)

CASE = meniscus.Case(
    {
        "domain": {"axisymmetric": True, "size": [2 * RADIUS, 1.5 * RADIUS], "cells": [48, 36]},
        "liquid": {"density": 998, "viscosity": 1e-3},
        "ambient": {"density": 1.2, "viscosity": 1.8e-5},
        "interface": {"tension": TENSION},
        "wetting": {"contact_angle": ANGLE},
        "drop": [{"shape": "sphere", "center": [0, 0], "radius": RADIUS}],
        "time": {"end": TIMES[-1]},
    }
)


def measured() -> Curve:
    """Where friction dominates, the drop stays a spherical cap, and its rim moves by the law of the wall."""
    angles = np.radians(np.linspace(90, ANGLE, 400))
    radii = RADIUS * np.sin(angles) * np.cbrt(2 / (2 - 3 * np.cos(angles) + np.cos(angles) ** 3))

    def speed(time: float, radius: Curve) -> Curve:
        now = np.interp(radius, radii, angles)
        return np.asarray(3 * TENSION * (np.cos(angles[-1]) - np.cos(now)) / (8**0.5 * TRUE_FRICTION * np.sin(now)))

    return np.asarray(solve_ivp(speed, (0, TIMES[-1]), [RADIUS], t_eval=TIMES, rtol=1e-6, atol=1e-12).y[0])


def simulated(friction: float, times: Curve) -> Curve:
    simulation = meniscus.Simulation(CASE.with_settings({"wetting.friction": friction}))
    radii = []
    for time in times:
        simulation.run_until(time)
        radii.append(simulation.diagnostics()["spreading_radius"])
    return np.array(radii)


def fit(radii: Curve) -> float:
    """The clocks are matched too, since a diffuse contact line jumps by a part of a cell as it starts."""

    def misfit(guess: Curve) -> Curve:
        friction, first_time = guess
        return (simulated(friction, TIMES + (first_time - 1) * TIMES[0]) - radii) / RADIUS

    # Its differences must be far larger than the rounding of a run in single precision.
    return float(least_squares(misfit, [1.0, 1.0], bounds=(0, np.inf), diff_step=[0.02, 0.02], xtol=1e-2).x[0])


if __name__ == "__main__":
    print(f"The fit gives a friction of {fit(measured()):.2f} Pa s. The curve was made with {TRUE_FRICTION}.")

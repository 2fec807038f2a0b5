"""A case that is stepped by hand."""

import math
from collections.abc import Callable
from numbers import Real
from typing import TypeVar, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _native, _waiting
from ._case import Case, Settings, checked, written
from ._messages import reworded, warn, worded
from ._options import Options, PathName, as_path, compute, count

T = TypeVar("T")

MOST_STEPS = 2**63


class Simulation:
    """A case on its device, from its starting state on. It writes no files, and all values are in the case's units.

    The options are the flags of `meniscus run`: `backend`, `device`, `precision`, `threads` and `slabs`. With `quiet`
    there is no progress bar. A case with stages keeps the settings of the first.

    Ctrl-C stops its stepping after a whole step, and it can go on from there. In a notebook it shows its picture.
    """

    def __init__(self, case: Case, *, quiet: bool = False, **options: Unpack[Options]) -> None:
        self._arrays = checked(case)._arrays
        self._shape = case.cells[::-1]
        self._quiet = quiet
        self._warned: set[str] = set()
        where = compute(options)
        self._inner = self._call(lambda: _native.Simulation(case._inner, where))
        self._warn()

    @property
    def case(self) -> Case:
        """The case in force, with what `set` has changed."""
        case = Case.__new__(Case)
        case._inner, case._arrays = self._inner.case(), self._arrays
        return case

    @property
    def time(self) -> float:
        """The simulated time."""
        return self._inner.time()

    @property
    def steps(self) -> int:
        """The steps taken so far."""
        return self._inner.steps()

    @property
    def is_steady(self) -> bool:
        """Whether it is within `time.steady` of its steady state. Never, without that key."""
        return self._inner.is_steady()

    @property
    def warnings(self) -> list[str]:
        """All so far. Each was also issued as a `MeniscusWarning`."""
        return [worded(text, self._arrays) for text in self._inner.warnings()]

    def run_until(self, time: float, *, or_steady: bool = False) -> None:
        """Step to exactly this time, whatever the case's end is. With `or_steady`, stop as soon as it `is_steady`."""
        if not isinstance(time, Real | np.ndarray) or np.ndim(time) or not math.isfinite(time):
            raise ValueError(f"`time` must be a finite number, not {time!r}")
        self._advance(float(time), None, bool(or_steady))

    def step(self, steps: int = 1) -> None:
        """Take this many steps."""
        self._advance(math.inf, count("steps", steps, 0, MOST_STEPS), False)

    def field(self, name: str) -> NDArray[np.float64]:
        """Read a field at the cells' centres into a new array, indexed [z, y, x], or [y, x] in a plane.

        The names are "phase", "pressure", "fluid_fraction", "velocity" and those of the scalars. The velocity has its
        components along one more axis, and "velocity_x" and so on give one of them.
        """
        axes = "xyz"[: len(self._shape)]
        known = {kind: (kind, 0) for kind in ("phase", "pressure", "fluid_fraction", "velocity")}
        known |= {f"velocity_{axis}": ("velocity", n) for n, axis in enumerate(axes)}
        known |= {scalar: ("scalar", n) for n, scalar in enumerate(self._inner.case().scalar_names())}
        if not isinstance(name, str) or name not in known:
            raise ValueError(f"this case has no field {name!r}; it has {', '.join(known)}")
        if name != "velocity":
            return self._read(*known[name])
        velocity = np.empty((*self._shape, len(axes)))
        for n in range(len(axes)):
            velocity[..., n] = self._read("velocity", n)
        return velocity

    def diagnostics(self) -> dict[str, float]:
        """Measure every column of series.csv. NaN stands for no value."""
        return dict(self._call(self._inner.diagnostics))

    def frame(self) -> NDArray[np.uint8]:
        """Draw the present state as a run would. The array is indexed [row from the top, column, RGB]."""
        width, pixels = self._call(self._inner.frame)
        return pixels.reshape(-1, width, 3)

    def set(self, settings: Settings) -> None:
        """Go on with other settings, such as `{"boundary.x_min.value": 3000}`.

        They may change what a stage may: not the grid, the geometry, the start or the method. It repeats the set-up,
        so for a smooth change use a formula in `t`. After an error the simulation is as it was.
        """
        lines, self._arrays = written(settings, self._arrays)
        self._call(lambda: self._inner.set(lines))
        self._warn()

    def save(self, path: PathName) -> None:
        """Write a checkpoint."""
        self._call(lambda: self._inner.save(as_path("path", path)))

    def load(self, path: PathName) -> None:
        """Take up the state in a checkpoint, or in the folder of a run, and keep the present settings."""
        self._call(lambda: self._inner.load(as_path("path", path)))
        self._warn()

    def __repr__(self) -> str:
        return f"<meniscus.Simulation at t = {self.time:.6g}, step {self.steps}>"

    def _repr_png_(self) -> bytes:
        frame = self.frame()
        return _native.encode_png(frame.tobytes(), frame.shape[1], frame.shape[0])

    def _read(self, kind: str, index: int) -> NDArray[np.float64]:
        return self._call(lambda: self._inner.field(kind, index)).reshape(self._shape)

    def _advance(self, until: float, steps: int | None, settles: bool) -> None:
        watch = _native.Watch()
        _waiting.follow(
            future := _waiting.start(lambda: self._inner.advance(until, steps, settles, watch)), watch, self._quiet
        )
        with reworded(self._arrays):
            future.result()
        self._warn()

    def _call(self, work: Callable[[], T]) -> T:
        with reworded(self._arrays):
            return _waiting.call(work)

    def _warn(self) -> None:
        new = [text for text in self._inner.warnings() if text not in self._warned]
        self._warned.update(new)
        warn(new, self._arrays)

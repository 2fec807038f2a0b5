"""A case from a dict, a file or a built-in name."""

from collections.abc import Callable, Mapping
from typing import Self

import numpy as np
from numpy.typing import NDArray

from . import _native, _toml
from ._arrays import Arrays
from ._messages import reworded
from ._options import PathName, as_path

Settings = Mapping[str, object]


class Case:
    """A checked description of one simulation. It never changes, and holds its own copy of each array.

    `keys` are those of a case file, with dicts for its tables. A key whose value is None is left out. Arrays are
    indexed [z, y, x], or [y, x] in a plane, and may stand in these places:

    - `{"shape": "array", "data": array, "inside": [1]}` as a solid, a drop or a bubble;
    - `{"shape": "height_map", "data": heights}`;
    - `initial.phase`, and `initial.velocity` with its components along the last axis or in a list.

    Each of `settings` replaces one value, as `--set` does: `{"wetting.contact_angle": 60}`.
    """

    _inner: _native.Case
    _arrays: Arrays

    def __init__(self, keys: Mapping[str, object], settings: Settings | None = None) -> None:
        if not isinstance(keys, Mapping):
            raise ValueError(f"a case is a dict, not {type(keys).__name__}; see also Case.load and Case.builtin")
        arrays = Arrays()
        text = _toml.document(arrays.replace_in(keys))
        self._read(lambda lines: _native.Case.parse(text, lines), settings, arrays)

    @classmethod
    def load(cls, path: PathName, settings: Settings | None = None) -> Self:
        """Read a case file. Paths in it are relative to its folder."""
        return cls.__new__(cls)._read(lambda lines: _native.Case.load(as_path("path", path), lines), settings)

    @classmethod
    def builtin(cls, name: str, settings: Settings | None = None) -> Self:
        """Take one of the cases that `meniscus cases` lists."""
        return cls.__new__(cls)._read(lambda lines: _native.Case.builtin(str(name), lines), settings)

    def with_settings(self, settings: Settings) -> Self:
        """Make a case like this one, with some values replaced."""
        return self.__new__(type(self))._read(self._inner.with_settings, settings, self._arrays)

    @property
    def cells(self) -> tuple[int, ...]:
        """The counts along x, y and, in 3D, z. A field's shape is the reverse."""
        return tuple(self._inner.cells())

    @property
    def spacing(self) -> float:
        """The side of a cell."""
        return self._inner.spacing()

    @property
    def centers(self) -> tuple[NDArray[np.float64], ...]:
        """The coordinates of the cells' centres along x, y and, in 3D, z."""
        axes = zip(self._inner.origin(), self.cells, strict=True)
        return tuple(low + self.spacing * np.arange(0.5, count, dtype=np.float64) for low, count in axes)

    @property
    def end_time(self) -> float | None:
        """`time.end`, if the case has one."""
        return self._inner.end_time()

    def __repr__(self) -> str:
        return f"<meniscus.Case of {' x '.join(map(str, self.cells))} cells>"

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def _read(
        self, read: Callable[[list[str]], _native.Case], settings: Settings | None, earlier: Arrays | None = None
    ) -> Self:
        lines, self._arrays = written(settings, earlier)
        with reworded(self._arrays):
            self._inner = read(lines)
        return self


def written(settings: Settings | None, earlier: Arrays | None) -> tuple[list[str], Arrays]:
    """The settings as `--set` takes them, and their arrays along with the earlier ones."""
    if not isinstance(settings, Mapping | None):
        raise ValueError(f'settings are a dict, such as {{"wetting.contact_angle": 60}}, not {type(settings).__name__}')
    arrays = Arrays(earlier)
    entries = (arrays.replace(str(key), item) for key, item in (settings or {}).items())
    lines = [f"{key}={_toml.value(item, key)}" for key, item in entries]
    return lines, earlier if earlier and earlier.keys == arrays.keys else arrays


def checked(case: object) -> Case:
    if not isinstance(case, Case):
        raise ValueError(f"`case` must be a meniscus.Case, not {type(case).__name__}")
    return case

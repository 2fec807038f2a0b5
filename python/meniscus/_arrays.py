"""The arrays of a case. Each is kept as an NPY file in a private folder, and so is read and checked as any file is."""

import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._toml import DEEPEST

REGION = r"(solid|drop|bubble)\.\d+"


class Arrays:
    """Those of one dict, or of one batch of settings. Their files last as long as this does."""

    def __init__(self, earlier: "Arrays | None" = None) -> None:
        self._earlier = earlier
        self._folder: Path | None = None
        self.keys: dict[Path, str] = dict(earlier.keys) if earlier else {}

    def replace(self, key: str, item: object) -> tuple[str, object]:
        """Give a dotted key and its value as a case file would have them."""
        if re.fullmatch(REGION + r"\.data", key):
            return key.removesuffix("data") + "path", self._save(key, item)
        if re.fullmatch(REGION + r"\.shape", key) and isinstance(item, str) and item == "array":
            return key, "file"
        if key == "initial.phase" and _is_array(item):
            return key, {"path": self._save(key, item)}
        if key == "initial.velocity" and (components := _components(item)):
            return key, {"path": [self._save(f"{key}.{n}", values) for n, values in enumerate(components)]}
        if key.count(".") > DEEPEST:
            return key, item
        if isinstance(item, Mapping):
            if re.fullmatch(REGION, key + ".0"):
                raise ValueError(f"`{key}` must be a list of dicts, even if there is only one")
            if re.fullmatch(REGION, key):
                _check_region(key, item)
            return key, self.replace_in(item, key + ".")
        if isinstance(item, list | tuple):
            return key, [self.replace(f"{key}.{n}", entry)[1] for n, entry in enumerate(item)]
        return key, item

    def replace_in(self, table: Mapping[str, object], prefix: str = "") -> dict[str, object]:
        entries = (self.replace(f"{prefix}{name}", item) for name, item in table.items() if item is not None)
        return {key.removeprefix(prefix): item for key, item in entries}

    def _save(self, key: str, item: object) -> Path:
        values = _numbers(key, item)
        if not 1 <= values.ndim <= 3:
            raise ValueError(f"`{key}` must be an array indexed [z, y, x] or [y, x], but its shape is {values.shape}")
        values = np.atleast_2d(values)
        # A file of one page is a picture, whose first row is at the top.
        if values.ndim == 2 or len(values) == 1:
            values = values[..., ::-1, :]
        try:
            if self._folder is None:
                self._folder = Path(tempfile.mkdtemp(prefix="meniscus-"))
                weakref.finalize(self, _remove, self._folder, os.getpid())
            path = self._folder / (key.removesuffix(".data").replace(".", "_") + ".npy")
            np.save(path, values)
        except OSError as cause:
            raise RuntimeError(f"cannot keep a copy of `{key}` in the temporary folder: {cause}") from cause
        self.keys[path] = key
        return path


def _remove(folder: Path, owner: int) -> None:
    # A forked process shares the folder.
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def _check_region(key: str, region: Mapping[str, object]) -> None:
    shape = str(region.get("shape"))
    if region.get("data") is None:
        if shape == "array":
            raise ValueError(f"`{key}` needs `data`, the array")
    elif shape not in ("array", "height_map"):
        raise ValueError(f'`{key}.data` needs the `shape` "array" or "height_map"')
    else:
        for other in region.keys() & {"path", "crop", "dimensions", "dtype", "offset"}:
            raise ValueError(f"`{key}.{other}` is for files; give `data` as it is meant, or a slice of it")


def _is_array(item: object) -> bool:
    return isinstance(item, list | tuple) or (hasattr(item, "__array__") and len(getattr(item, "shape", ())) > 0)


def _numbers(key: str, item: Any) -> NDArray[Any]:
    try:
        values = np.asarray(item)
    except (TypeError, ValueError) as cause:
        raise ValueError(f"`{key}` must be an array: {cause}") from None
    if values.dtype.kind not in "biuf":
        raise ValueError(f"`{key}` must hold booleans, integers or floats, not {values.dtype}")
    if values.dtype.kind == "f" and values.itemsize not in (4, 8):
        values = values.astype(np.float64)
    return np.where(np.ma.getmask(item), np.nan, values) if np.ma.is_masked(item) else values


def _components(velocity: Any) -> list[NDArray[Any]]:
    """An array for each axis, or none if the velocity is given by numbers and formulas."""
    key = "initial.velocity"
    if isinstance(velocity, list | tuple):
        if not any(map(_is_array, velocity)):
            return []
        parts = [_numbers(f"{key}.{n}", part) for n, part in enumerate(velocity)]
        if len({part.shape for part in parts} - {()}) > 1:
            raise ValueError(f"the arrays of `{key}` differ in shape: {[part.shape for part in parts]}")
        return list(np.broadcast_arrays(*parts))
    if not _is_array(velocity) or np.ndim(velocity) == 1:
        return []
    values = _numbers(key, velocity)
    axes = values.ndim - 1
    if axes not in (values.shape[-1], len(values)):
        raise ValueError(f"`{key}` must have the components along its last axis, but its shape is {values.shape}")
    return list(np.moveaxis(values, -1, 0) if values.shape[-1] == axes else values)

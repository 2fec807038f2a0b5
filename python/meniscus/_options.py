"""Checks of arguments, and the choice of where to compute."""

import os
import sys
from numbers import Integral
from pathlib import Path
from typing import Literal, TypedDict

from . import _native

PathName = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """The flags of `meniscus run` that say where to compute."""

    backend: Literal["auto", "gpu", "cpu"]
    device: str | int | None
    precision: Literal["f32", "f64"]
    threads: int | None
    slabs: int | None


def compute(options: Options) -> _native.Compute:
    for key in options.keys() - Options.__annotations__.keys():
        raise ValueError(f"unknown option `{key}`; they are {', '.join(Options.__annotations__)}")
    quieten_mesa()
    device, threads, slabs = options.get("device"), options.get("threads"), options.get("slabs")
    return _native.Compute(
        str(options.get("backend", "auto")),
        None if device is None else str(device),
        str(options.get("precision", "f32")),
        None if threads is None else count("threads", threads, 1, 4096),
        None if slabs is None else count("slabs", slabs, 1, 1024),
    )


def quieten_mesa() -> None:
    """Without a desktop, Mesa's layer for picking a display's GPU prints errors that have nothing to do with us."""
    if sys.platform == "linux" and "XDG_RUNTIME_DIR" not in os.environ:
        os.environ.setdefault("NODEVICE_SELECT", "1")


def count(key: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise ValueError(f"`{key}` must be a whole number from {least} to {most}, not {value!r}")
    return int(value)


def as_path(key: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise ValueError(f"`{key}` must be a path, not {value!r}")
    return Path(value)

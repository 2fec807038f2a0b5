"""A whole run, with its files."""

import csv
import json
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _native, _waiting
from ._case import Case, checked
from ._messages import reworded, warn
from ._options import Options, PathName, as_path, compute

Table = dict[str, NDArray[Any]]

# Runs that were stopped, and may still be writing their checkpoints.
_stopping: set[Future[Path]] = set()


@dataclass(frozen=True, eq=False)
class Results:
    """What a run has left. Each table has an array for each column, and goes straight into `pandas.DataFrame`."""

    folder: Path
    """It also holds the fields, the frames and report.html."""
    summary: dict[str, Any] = field(repr=False)
    """summary.json."""
    series: Table = field(repr=False)
    """series.csv."""
    stages: Table = field(repr=False)
    """stages.csv. It is empty unless the case has stages."""


def run(
    case: Case,
    out: PathName | None = None,
    *,
    resume: bool = False,
    overwrite: bool = False,
    quiet: bool = False,
    **options: Unpack[Options],
) -> Results:
    """Do what `meniscus run` does, with its flags as arguments.

    The case's arrays are saved in `arrays/` among the results, so that the `case.toml` there repeats or resumes the
    run. Ctrl-C leaves a checkpoint, from which `resume=True` goes on.
    """
    arrays, where, watch = checked(case)._arrays, compute(options), _native.Watch()
    # The working folder may change while a stopped run still writes.
    destination = (None if out is None else as_path("out", out).absolute(), bool(overwrite), bool(resume))
    earlier = list(_stopping)

    def work() -> Path:
        wait(earlier)
        return _native.run(case._inner, where, destination, list(arrays.keys), watch)

    future = _waiting.start(work)
    try:
        _waiting.follow(future, watch, quiet, lambda: warn(watch.take_warnings(), arrays))
    except BaseException:
        _stopping.add(future)
        future.add_done_callback(_stopping.discard)
        raise
    warn(watch.take_warnings(), arrays)
    with reworded(arrays):
        folder = future.result().absolute()
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    return Results(folder, summary, _table(folder / "series.csv"), _table(folder / "stages.csv"))


def _table(path: Path) -> Table:
    if not path.exists():
        return {}
    with path.open(encoding="utf-8", newline="") as file:
        return {name: _column(name, texts) for name, *texts in zip(*csv.reader(file), strict=True)}


def _column(name: str, texts: list[str]) -> NDArray[Any]:
    try:
        values = np.array([float(text or "nan") for text in texts])
    except ValueError:
        return np.array(texts)
    return values.astype(np.int64) if name in ("step", "stage") and np.isfinite(values).all() else values

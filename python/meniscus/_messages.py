"""The solver's messages, in the terms of a Python caller."""

import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import FrameType

from ._arrays import Arrays

FLAGS = {
    r"--(resume|overwrite)\b": r"\1=True",
    r"--(backend|precision) (auto|[cg]pu|f32|f64)": r'\1="\2"',
    r"--(out|backend|device|precision|slabs|threads)\b": r"`\1`",
}


class MeniscusWarning(UserWarning):
    """What the command would print as a warning: a doubt about the case, or about its results."""


def worded(text: str, arrays: Arrays) -> str:
    for path, key in arrays.keys.items():
        text = text.replace(str(path), f"<{key}>")
    for flag, argument in FLAGS.items():
        text = re.sub(flag, argument, text)
    return text


@contextmanager
def reworded(arrays: Arrays) -> Iterator[None]:
    try:
        yield
    except (ValueError, RuntimeError) as error:
        if type(error) in (ValueError, RuntimeError):
            error.args = (worded(str(error), arrays),)
        raise


def warn(texts: Iterable[str], arrays: Arrays) -> None:
    """At the line of the user's that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for text in texts:
        warnings.warn(worded(text, arrays), MeniscusWarning, stacklevel=level)

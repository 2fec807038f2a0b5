"""Long calls. Each has a thread, so that the caller's is free to take Ctrl-C and to show progress."""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from tqdm import tqdm

from . import _native

T = TypeVar("T")

# In seconds.
POLL = 0.1
# A call that has not stopped by then ends in the background.
GRACE = 0.7
BEFORE_BAR = 1.0
BETWEEN_LOGGED_BARS = 10.0


def start(work: Callable[[], T]) -> Future[T]:
    """The interpreter waits for it before it exits."""
    future: Future[T] = Future()

    def fulfil() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=fulfil, name="meniscus").start()
    return future


def call(work: Callable[[], T]) -> T:
    """For work that cannot be stopped. After Ctrl-C it ends in the background."""
    future = start(work)
    while not wait([future], POLL).done:
        pass
    return future.result()


def follow(future: Future[Any], watch: _native.Watch, quiet: bool, poll: Callable[[], None] = lambda: None) -> None:
    """Wait for work that reports to `watch`. Any exception meanwhile stops it."""
    try:
        if not wait([future], POLL).done:
            with _bar(quiet) as bar:
                while not wait([future], POLL).done:
                    poll()
                    if latest := watch.latest():
                        bar.set_postfix_str(f"t = {latest[1]:.4g}, step {latest[2]}", refresh=False)
                        bar.update(min(latest[0], 1.0) - bar.n)
    except BaseException:
        watch.stop()
        wait([future], GRACE)
        raise


def _bar(quiet: bool) -> "tqdm[Any]":
    is_watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    return tqdm(
        total=1.0,
        bar_format="{percentage:3.0f}% |{bar:28}| {remaining} left{postfix}",
        delay=BEFORE_BAR,
        mininterval=POLL if is_watched else BETWEEN_LOGGED_BARS,
        miniters=0,
        leave=False,
        disable=quiet or not sys.stderr,
    )

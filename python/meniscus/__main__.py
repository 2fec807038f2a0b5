"""The `meniscus` command."""

import signal
import sys

from . import _native
from ._options import quieten_mesa


def main() -> int:
    """Run the command with this process's arguments, and return its exit code."""
    # The command has its own ways with Ctrl-C.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    quieten_mesa()
    return _native.command([sys.executable, "-P", "-m", "meniscus"], sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())

"""`python -m tinamou`: the command, from the extension module."""

import signal
import sys

from . import _native


def main() -> None:
    # Python's handler would only run after the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run_command(["tinamou", *sys.argv[1:]]))


if __name__ == "__main__":
    main()

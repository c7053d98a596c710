"""The command line. Only the app and `export` import Qt."""

import os
import sys
import threading
from typing import NoReturn

from optstudio.cli.arguments import main

__all__ = ["main", "run"]


def run() -> NoReturn:
    """The program's entry. It does not wait for an engine that was stopped and has not noticed."""
    status = main()
    if any(thread.name == "engine" for thread in threading.enumerate()):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)

"""The command line. Only the app and `export` import Qt."""

from optstudio.cli.arguments import main

__all__ = ["main"]

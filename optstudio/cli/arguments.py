"""Read the arguments and hand over to a command."""

import argparse
import io
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import optstudio
from optstudio.cli import commands
from optstudio.model.errors import InputError

_COMMANDS = ("solve", "methods", "export")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        if words and words[0] in _COMMANDS:
            given = _command_parser(words[0]).parse_intermixed_args(words[1:])
            code: int = getattr(commands, words[0])(given)
            return code
        return commands.app(_app_parser().parse_args(words).file)
    except InputError as error:
        print(error, file=sys.stderr)
        return commands.BAD_INPUT
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _app_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="optstudio",
        description="Explore optimization problems. Without a command, the window opens.",
        epilog=f"Commands: {', '.join(_COMMANDS)}. See 'optstudio COMMAND --help'.",
    )
    parser.add_argument("file", nargs="?", type=Path, help="a problem or session to open")
    parser.add_argument("--version", action="version", version=f"%(prog)s {optstudio.__version__}")
    return parser


def _command_parser(command: str) -> argparse.ArgumentParser:
    description = getattr(commands, command).__doc__
    parser = argparse.ArgumentParser(prog=f"optstudio {command}", description=description)
    parser.add_argument(
        "files" if command == "solve" else "file",
        nargs={"solve": "+", "methods": "?", "export": None}[command],
        metavar="FILE",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        type=_assignment,
        metavar="NAME=VALUE",
        help="a method's option, a param, or what the file leaves open",
    )
    if command != "methods":
        parser.add_argument("--method", metavar="ID", help="the default is auto")
        parser.add_argument("--time-limit", type=_seconds, metavar="SECONDS")
    if command == "export":
        parser.add_argument("-o", "--output", required=True, type=Path, metavar="OUT")
        parser.add_argument("--picture", action="store_true", help="in a PDF, only the picture")
    else:
        parser.add_argument("--json", action="store_true", help="print JSON")
    if command == "solve":
        parser.add_argument("--steps", action="store_true", help="print every step")
    return parser


def _assignment(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not (name.strip() and sign):
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not '{text}'")
    return name.strip(), value.strip()


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise argparse.ArgumentTypeError(f"expected a number of seconds, not '{text}'")
    return seconds

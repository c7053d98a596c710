"""The manual's pages, and the reference that is generated from the methods' declarations."""

import re
from itertools import groupby
from pathlib import Path

from optstudio.algorithms.method import MAX_ITERATIONS, Method, all_methods
from optstudio.algorithms.options import Option
from optstudio.model.numbers import literal

_PACKAGE = Path(__file__).parent.parent


def manual_folder() -> Path:
    """A wheel holds a copy of docs/."""
    shipped = _PACKAGE / "resources" / "manual"
    return shipped if shipped.is_dir() else _PACKAGE.parent / "docs"


def _escaped(text: str) -> str:
    return re.sub(r"([\\*_|<\[`])", r"\\\1", text)


def _option_row(option: Option) -> str:
    value = option.default
    default = literal(value) if isinstance(value, float) else str(value).lower()
    cells = (f"`{option.name}`", default, _escaped(option.allowed), _escaped(option.help))
    return f"| {' | '.join(cells)} |"


def method_page(method: Method, heading: str = "#") -> str:
    options = [option for option in method.options if option.name != MAX_ITERATIONS]
    parts = [f"{heading} {_escaped(method.name)} (`{method.id}`)", _escaped(method.description)]
    parts += [f"> {_escaped(method.formula)}", f"Convergence: {_escaped(method.rate)}"]
    if options:
        header = ["| Option | Default | Values | Meaning |", "| --- | --- | --- | --- |"]
        parts.append("\n".join([*header, *map(_option_row, options)]))
    return "\n\n".join(parts) + "\n"


def methods_reference() -> str:
    parts = [
        "# Methods\n\n<!-- Generated: python -m optstudio.formats.manual > docs/methods.md -->\n\n"
        "`auto` tries the best-suited method, and the next one if an answer fails the check.\n"
        f"Every method also takes `{MAX_ITERATIONS}`.\n"
    ]
    for family, methods in groupby(all_methods(), key=lambda method: method.family):
        parts += [f"## {family}\n", *(method_page(method, "###") for method in methods)]
    return "\n".join(parts)


if __name__ == "__main__":
    print(methods_reference(), end="")

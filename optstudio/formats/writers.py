"""Write a linear or quadratic program as .opt, MPS or LP text."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

from optstudio.frozen import frozen
from optstudio.language.names import plain_names
from optstudio.language.writing import write_linear, write_relation
from optstudio.model.errors import InputError
from optstudio.model.numbers import ZERO, Number, literal
from optstudio.model.program import Program

_TERMS_A_LINE = 6


@frozen
class _Row:
    name: str
    entries: list[tuple[Number, str]]
    lower: Number
    upper: Number


class _Model:
    """A program with names that all three notations accept."""

    def __init__(self, program: Program) -> None:
        if not (program.is_linear or program.is_quadratic):
            raise InputError("only linear and quadratic problems can be written in this format")
        self.maximize = program.maximize
        self.variables = plain_names(program.variables)
        new = dict(zip(program.variables, self.variables, strict=True))
        terms = program.objective_terms or {}
        self.offset = terms.get((), ZERO)
        self.costs = [(terms.get((old,), ZERO), name) for old, name in new.items()]
        self.products = [(w, new[key[0]], new[key[1]]) for key, w in terms.items() if len(key) == 2]
        self.integers = [name for old, name in new.items() if old in program.integers]
        self.bounds = list(zip(self.variables, *program.box, strict=True))
        *names, self.objective = plain_names([*(row.name for row in program.rows), "objective"])
        self.rows = []
        for name, row, row_terms in zip(names, program.rows, program.row_terms, strict=True):
            entries = [(weight, new[key[0]]) for key, weight in (row_terms or {}).items() if key]
            shift = (row_terms or {}).get((), ZERO)
            entries = entries or [(ZERO, self.variables[0])]
            self.rows.append(_Row(name, entries, row.lower - shift, row.upper - shift))


def _decimal(value: Number) -> str:
    """MPS and LP have no fractions."""
    whole = isinstance(value, Fraction) and value.denominator == 1
    return str(value) if whole else literal(float(value))


def opt_text(program: Program) -> str:
    model = _Model(program)

    def formula(terms: list[tuple[Number, str]], offset: Number = ZERO) -> str:
        chunks = [terms[k : k + _TERMS_A_LINE] for k in range(0, len(terms), _TERMS_A_LINE)]
        parts = [write_linear(chunk, keep=[name for _, name in chunk]) for chunk in chunks]
        parts += [literal(offset)] * bool(offset or not parts)
        ends = [" -" if part[0] == "-" else " +" for part in parts[1:]]
        bodies = [parts[0], *(part.removeprefix("-") for part in parts[1:])]
        return "\n    ".join(body + end for body, end in zip(bodies, [*ends, ""], strict=True))

    used = {name for row in model.rows for _, name in row.entries}
    terms = [(weight, name) for weight, name in model.costs if weight or name not in used]
    terms += [(weight, f"{a}^2" if a == b else f"{a}*{b}") for weight, a, b in model.products]
    lines = [f"{'maximize' if model.maximize else 'minimize'} {formula(terms, model.offset)}"]
    lines.append("subject to")
    lines += [
        f"  {r.name}: {write_relation(formula(r.entries), r.lower, r.upper)}" for r in model.rows
    ]
    bounded = [bound for bound in model.bounds if bound[1:] != (-math.inf, math.inf)]
    lines += [f"  {write_relation(*bound)}" for bound in bounded]
    lines += [
        f"integer {', '.join(model.integers[k : k + 10])}"
        for k in range(0, len(model.integers), 10)
    ]
    return "\n".join(lines) + "\n"


def mps_text(program: Program) -> str:
    """Free MPS, in the columns of fixed MPS as far as names and numbers fit."""
    return "\n".join(_mps_lines(_Model(program))) + "\n"


def _card(kind: str, first: str, second: str = "", value: Number | None = None) -> str:
    return f" {kind:2} {first:8}  {second:8}  {'' if value is None else _decimal(value)}".rstrip()


def _mps_lines(model: _Model) -> Iterator[str]:
    yield "NAME          problem"
    yield from ("OBJSENSE", "    MAX") if model.maximize else ()
    yield from ("ROWS", _card("N", model.objective))
    columns = {name: [(model.objective, weight)] for weight, name in model.costs}
    for row in model.rows:
        yield _card(
            "E" if row.lower == row.upper else "L" if row.lower == -math.inf else "G", row.name
        )
        for weight, name in row.entries:
            columns[name].append((row.name, weight))
    yield "COLUMNS"
    integers = set(model.integers)
    for name, entries in columns.items():
        cards = [_card("", name, row, weight) for row, weight in entries]
        markers = [f"    MARKER    'MARKER'                 'INT{end}'" for end in ("ORG", "END")]
        yield from [markers[0], *cards, markers[1]] if name in integers else cards
    yield "RHS"
    sides = [(row.name, row.upper if row.lower == -math.inf else row.lower) for row in model.rows]
    yield from (
        _card("", "RHS", row, v) for row, v in [(model.objective, -model.offset), *sides] if v
    )
    if ranged := [row for row in model.rows if -math.inf < row.lower < row.upper < math.inf]:
        yield "RANGES"
        yield from (_card("", "RANGE", row.name, row.upper - row.lower) for row in ranged)
    yield "BOUNDS"
    for name, lower, upper in model.bounds:
        yield from _mps_bounds(name, lower, upper, name in integers)
    if model.products:
        yield "QUADOBJ"
        yield from (_card("", a, b, w * (1 + (a == b))) for w, a, b in model.products)
    yield "ENDATA"


def _mps_bounds(name: str, lower: Number, upper: Number, is_integer: bool) -> Iterator[str]:
    """Spelled out wherever readers disagree about the default."""
    if lower == upper:
        yield _card("FX", "BOUND", name, lower)
    elif (lower, upper) == (-math.inf, math.inf):
        yield _card("FR", "BOUND", name)
    else:
        if lower == -math.inf:
            yield _card("MI", "BOUND", name)
        elif lower or upper < 0:
            yield _card("LO", "BOUND", name, lower)
        if upper < math.inf:
            yield _card("UP", "BOUND", name, upper)
        elif is_integer:
            yield _card("PL", "BOUND", name)


def lp_text(program: Program) -> str:
    model = _Model(program)
    objective = _lp_sum(model.costs)
    if model.products:
        squares = [(2 * w, f"{a} ^ 2" if a == b else f"{a} * {b}") for w, a, b in model.products]
        objective += f"\n   + [ {_lp_sum(squares)} ] / 2"
    if model.offset:
        objective += f"\n   {_lp_sum([(model.offset, '')])}"
    lines = ["Maximize" if model.maximize else "Minimize", f" {model.objective}: {objective}"]
    lines.append("Subject To")
    # The format has no range that all readers accept, so a range becomes two rows.
    sides = [(row, relation, side) for row in model.rows for relation, side in _lp_sides(row)]
    for name, (row, relation, side) in zip(
        plain_names(r.name for r, _, _ in sides), sides, strict=True
    ):
        lines.append(f" {name}: {_lp_sum(row.entries)} {relation} {_decimal(side)}")
    lines.append("Bounds")
    for name, lower, upper in model.bounds:
        if (lower, upper) == (-math.inf, math.inf):
            lines.append(f" {name} free")
        elif (lower, upper) != (0, math.inf):
            lines.append(
                f" {_decimal(lower)} <= {name} <= {_decimal(upper).replace('inf', '+inf')}"
            )
    if model.integers:
        lines += ["General", *(f" {name}" for name in model.integers)]
    return "\n".join([*lines, "End", ""])


def _lp_sides(row: _Row) -> list[tuple[str, Number]]:
    if row.lower == row.upper:
        return [("=", row.lower)]
    return [
        (sign, end) for sign, end in ((">=", row.lower), ("<=", row.upper)) if math.isfinite(end)
    ]


def _lp_sum(terms: Iterable[tuple[Number, str]]) -> str:
    parts = [
        f"{'-' if w < 0 else '+'} {_decimal(-w if w < 0 else w)} {name}".rstrip()
        for w, name in terms
    ]
    lines = [" ".join(parts[k : k + _TERMS_A_LINE]) for k in range(0, len(parts), _TERMS_A_LINE)]
    return "\n   ".join(lines)

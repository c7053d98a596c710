"""Fixed and free MPS, with integer markers and a quadratic objective (QPS)."""

import math
import re
from collections.abc import Callable

from optstudio.formats.columnar import ModelDraft, RowDraft
from optstudio.formats.document import SYNTAXES, Syntax
from optstudio.language.dialects import Settings
from optstudio.model.errors import InputError, Note
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ONE, ZERO, Number, magnitude, read_number, show_list
from optstudio.model.program import Program

_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_FIXED_GAPS = ((3, 4), (12, 14), (22, 24), (36, 39), (47, 49))
_INFINITY = 1e30
_VALUED_BOUNDS = ("UP", "LO", "FX", "LI", "UI")
_PLAIN_BOUNDS = ("FR", "MI", "PL", "BV")


def parse_mps(text: str, settings: Settings) -> Program:
    """Fields are split at spaces; if that fails, by column, since fixed names may hold spaces."""
    try:
        return _Reader(str.split).read(text)
    except InputError as free_error:
        try:
            return _Reader(_fixed_fields).read(text)
        except InputError as fixed_error:
            further = (fixed_error.line or 0) > (free_error.line or 0)
            raise (fixed_error if further else free_error) from None


def _fixed_fields(line: str) -> list[str]:
    if "'MARKER'" in line.upper():
        return line.split()
    if any(line[start:end].strip() for start, end in _FIXED_GAPS):
        raise ValueError("the fields are not in the columns of fixed MPS")
    return [field for start, end in _FIXED_FIELDS if (field := line[start:end].strip())]


def _number(text: str) -> Number:
    try:
        return read_number(text)
    except ValueError:
        if re.fullmatch(r"[-+]?[0-9.]+[dD][-+]?[0-9]+", text):  # Fortran's exponent
            return read_number(text.lower().replace("d", "e"))
        raise


def _side(text: str) -> Number:
    """A bound or right-hand side, which may be infinite."""
    if text.lower().lstrip("+-") in ("inf", "infinity"):
        return float(text)
    value = _number(text)
    return math.copysign(math.inf, value) if magnitude(value) >= _INFINITY else value


class _Reader:
    def __init__(self, split: Callable[[str], list[str]]) -> None:
        self._split = split
        self._model = ModelDraft()
        self._kinds: dict[str, str] = {}
        self._objective: str | None = None
        self._rhs: dict[str, Number] = {}
        self._ranges: dict[str, Number] = {}
        self._sets: dict[str, str] = {}
        self._marked = False
        self._handlers: dict[str, Callable[[list[str]], None]] = {
            "NAME": lambda fields: None,
            "OBJSENSE": self._sense,
            "OBJNAME": self._objective_name,
            "ROWS": self._row,
            "COLUMNS": self._column,
            "RHS": lambda fields: self._row_values("RHS", fields, self._rhs),
            "RANGES": lambda fields: self._row_values("RANGES", fields, self._ranges),
            "BOUNDS": self._bound,
            "QUADOBJ": lambda fields: self._product(fields, whole_matrix=False),
            "QMATRIX": lambda fields: self._product(fields, whole_matrix=True),
        }

    def read(self, text: str) -> Program:
        section, number = "", 1
        for number, line in enumerate(text.split("\n"), 1):
            if number & 255 == 0:
                checkpoint()
            if not line.strip() or line[0] == "*":
                continue
            try:
                if line[0].isspace() or self._is_unindented_data(section, line):
                    if not section:
                        raise ValueError("data stands before the first section, such as ROWS")
                    self._handlers[section](
                        line.split() if section == "OBJSENSE" else self._split(line)
                    )
                elif (section := self._section(line.split())) == "ENDATA":
                    return self._finish()
            except ValueError as error:
                raise InputError(str(error), line=number, column=_column_of(line, error)) from None
        raise InputError("the file ends without ENDATA: it may be cut off", line=number)

    def _is_unindented_data(self, section: str, line: str) -> bool:
        first, *rest = line.upper().split()
        if section == "OBJSENSE" and first.startswith(("MIN", "MAX")):
            return True
        if section == "ROWS":
            return len(first) == 1 and len(rest) == 1
        return (
            section not in ("", "NAME", "OBJSENSE")
            and len(rest) >= 1 + (first != "RHS")
            and first != "CSECTION"
        )

    def _section(self, fields: list[str]) -> str:
        name = fields[0].upper()
        if name != "ENDATA" and name not in self._handlers:
            raise ValueError(f"the section '{fields[0][:40]}' is not supported")
        if name in ("OBJSENSE", "OBJNAME") and fields[1:]:
            self._handlers[name](fields[1:])
        return name

    def _sense(self, fields: list[str]) -> None:
        if fields[0].upper()[:3] not in ("MIN", "MAX"):
            raise ValueError(f"the sense must be MIN or MAX, not '{fields[0]}'")
        self._model.maximize = fields[0].upper().startswith("MAX")

    def _objective_name(self, fields: list[str]) -> None:
        if self._kinds:
            raise ValueError("OBJNAME must stand before ROWS")
        self._objective = fields[0]

    def _row(self, fields: list[str]) -> None:
        if len(fields) != 2 or fields[0].upper() not in ("N", "L", "G", "E"):
            raise ValueError("a row needs a type (N, L, G or E) and a name")
        kind, name = fields[0].upper(), fields[1]
        if name in self._kinds:
            raise ValueError(f"the row '{name}' is declared twice")
        self._kinds[name] = kind
        self._model.rows[name] = RowDraft()
        if kind == "N" and self._objective is None:
            self._objective = name

    def _known_row(self, name: str) -> RowDraft:
        if name not in self._model.rows:
            raise ValueError(f"the row '{name}' is not declared in ROWS")
        return self._model.rows[name]

    def _known_column(self, name: str) -> str:
        if name not in self._model.variables:
            raise ValueError(f"the column '{name}' is not declared in COLUMNS")
        return name

    def _column(self, fields: list[str]) -> None:
        if len(fields) > 1 and fields[-2].upper() == "'MARKER'":
            marker = fields[-1].upper().strip("'")
            if marker not in ("INTORG", "INTEND"):
                raise ValueError(f"the marker {fields[-1]} is not supported")
            self._marked = marker == "INTORG"
            return
        if len(fields) not in (3, 5):
            raise ValueError("a column line needs a name, then one or two rows with a number each")
        name = fields[0]
        self._model.declare(name)
        if self._marked:
            self._model.integers.add(name)
        for row, value in zip(fields[1::2], fields[2::2], strict=True):
            entries = self._known_row(row).entries
            if name in entries:
                raise ValueError(f"the column '{name}' has two entries in the row '{row}'")
            entries[name] = _number(value)

    def _in_first_set(self, section: str, name: str) -> bool:
        if self._sets.setdefault(section, name) == name:
            return True
        note = Note(f"Only the first set in {section} is used; '{name}' is left out.")
        if note not in self._model.notes:
            self._model.notes.append(note)
        return False

    def _row_values(self, section: str, fields: list[str], values: dict[str, Number]) -> None:
        if not 2 <= len(fields) <= 5:
            raise ValueError(f"a line in {section} needs one or two rows with a number each")
        named = len(fields) % 2
        for row, value in zip(fields[named::2], fields[named + 1 :: 2], strict=True):
            self._known_row(row)
            if not named or self._in_first_set(section, fields[0]):
                values[row] = _side(value)

    def _bound(self, fields: list[str]) -> None:
        kind, rest, model = fields[0].upper(), fields[1:], self._model
        if kind not in _VALUED_BOUNDS + _PLAIN_BOUNDS:
            raise ValueError(f"the bound type '{fields[0]}' is not supported")
        value: Number = ZERO
        stray_value = len(rest) == 3 or (
            len(rest) == 2 and rest[1] not in model.variables and rest[0] in model.variables
        )
        if rest and (kind in _VALUED_BOUNDS or stray_value):
            value = _side(rest.pop())
        if len(rest) not in (1, 2):
            raise ValueError("a bound needs a type, a set name, a column and, for most, a number")
        name = self._known_column(rest[-1])
        if len(rest) == 2 and not self._in_first_set("BOUNDS", rest[0]):
            return
        lowers = {
            "LO": value,
            "LI": value,
            "FX": value,
            "FR": -math.inf,
            "MI": -math.inf,
            "BV": ZERO,
        }
        uppers = {"UP": value, "UI": value, "FX": value, "FR": math.inf, "PL": math.inf, "BV": ONE}
        if lowers.get(kind) == math.inf or uppers.get(kind) == -math.inf:
            raise ValueError(f"this bound leaves '{name}' no finite value")
        if kind in lowers:
            model.lower[name] = lowers[kind]
        if kind in uppers:
            model.upper[name] = uppers[kind]
        if kind in ("BV", "LI", "UI"):
            model.integers.add(name)

    def _product(self, fields: list[str], whole_matrix: bool) -> None:
        if len(fields) != 3:
            raise ValueError("a quadratic entry needs two columns and a number")
        pair = self._known_column(fields[0]), self._known_column(fields[1])
        products = self._model.products
        if pair in products or (not whole_matrix and pair[::-1] in products):
            raise ValueError(f"the entry for '{pair[0]}' and '{pair[1]}' is given twice")
        products[pair] = _number(fields[2]) / (2 if whole_matrix or pair[0] == pair[1] else 1)

    def _finish(self) -> Program:
        model = self._model
        if self._objective is not None:
            model.objective = self._known_row(self._objective).entries
            model.offset = -self._rhs.get(self._objective, ZERO)
        for name, kind in self._kinds.items():
            if kind != "N":
                row = model.rows[name]
                row.lower, row.upper = _interval(
                    kind, self._rhs.get(name, ZERO), self._ranges.get(name)
                )
                if not (row.lower < math.inf and row.upper > -math.inf):
                    raise ValueError(f"the row '{name}' has an infinite right-hand side")
        if math.isinf(model.offset):
            raise ValueError("the objective's constant is infinite")
        self._settle_disputed_defaults()
        return model.program()

    def _settle_disputed_defaults(self) -> None:
        model = self._model
        if negative := [
            n for n, upper in model.upper.items() if upper < 0 and n not in model.lower
        ]:
            model.lower.update(dict.fromkeys(negative, -math.inf))
            text = f"A negative upper bound frees {show_list(negative)} below; some solvers keep 0."
            model.notes.append(Note(text))
        bounded = model.lower.keys() | model.upper.keys()
        if bare := [n for n in model.variables if n in model.integers and n not in bounded]:
            model.upper.update(dict.fromkeys(bare, ONE))
            text = f"Integers without bounds are read as 0 or 1, as MPSX did: {show_list(bare)}."
            model.notes.append(Note(text))


def _interval(kind: str, rhs: Number, width: Number | None) -> tuple[Number, Number]:
    if width is None:
        return (-math.inf if kind == "L" else rhs), (math.inf if kind == "G" else rhs)
    if kind == "L" or (kind == "E" and width < 0):
        return rhs - magnitude(width), rhs
    return rhs, rhs + magnitude(width)


def _column_of(line: str, error: ValueError) -> int:
    """Where the field that the message quotes stands."""
    quoted = re.search(r"'([^']+)'", str(error))
    return max(line.find(quoted[1]), 0) + 1 if quoted else 1


SYNTAXES.add(Syntax("mps", "MPS model", (".mps", ".qps"), parse_mps))

"""Read plain site and candidate lines in bulk. The other lines are left to `statements`.

The text is cut into blocks of lines, and each block's reading is remembered. So a drag, which
changes one line, costs one block.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from optstudio.frozen import frozen
from optstudio.language.location.statements import DECIMAL, LARGEST, QUOTED, WORD, unquoted
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

_BLOCK = re.compile(r"(?:.*+\n){1,256}+|.+")
# A longer exponent might underflow to 0 unnoticed.
_NUMBER = r"[ ]*+((?>" + DECIMAL.replace("]?[0-9]+)?", "]?[0-9]{1,2})?") + "))[ ]*+"
_LINE = re.compile(
    rf"(([ \t]*+)(?:(site|candidate)[ ]++((?>{QUOTED}|{WORD}))?[ ]*+\({_NUMBER},{_NUMBER}\)"
    rf"(?:[ ]*+weight {_NUMBER})?[ \t\r]*+(?:#.*+)?(?:\n|\Z)|(?:#.*+)?(?:\n|\Z)|(.++)\n?))"
)


@frozen(eq=False)
class Rows:
    """Sites and candidates together. `numbers` has the columns x, y and weight."""

    starts: Array
    is_site: Array
    numbers: Array
    names: Array


def scan(text: str) -> tuple[list[Rows], list[int]]:
    """The plain lines, and where the others begin."""
    plain, others = [], []
    for offset, (rows, starts) in _blocks(text):
        plain.append(Rows(rows.starts + offset, rows.is_site, rows.numbers, rows.names))
        others += [start + offset for start in starts]
    return plain, others


def _blocks(text: str) -> Iterator[tuple[int, tuple[Rows, list[int]]]]:
    for block in _BLOCK.finditer(text):
        checkpoint()
        yield block.start(), _read_block(block[0])


@lru_cache(maxsize=256)
def _read_block(block: str) -> tuple[Rows, list[int]]:
    lines, indents, keywords, names, xs, ys, weights, rests = zip(
        *_LINE.findall(block), strict=True
    )
    lengths = np.array(list(map(len, lines)))
    starts = lengths.cumsum() - lengths + list(map(len, indents))
    columns = [[float(x or 0) for x in xs], [float(y or 0) for y in ys]]
    numbers = np.column_stack([*columns, [float(weight or 1) for weight in weights]])
    sizes, kinds = abs(numbers), np.array(keywords)
    is_usable = ((sizes <= LARGEST) & ((sizes >= 1 / LARGEST) | (sizes == 0))).all(axis=1)
    is_site = (kinds == "site") & (numbers[:, 2] >= 0)
    is_candidate = (kinds == "candidate") & np.array([not weight for weight in weights])
    is_plain = is_usable & (is_site | is_candidate)
    is_other = ~is_plain & ((kinds != "") | np.array([bool(rest.strip()) for rest in rests]))
    read_names = np.array(list(map(unquoted, names)) if '"' in block else names, dtype=object)
    rows = Rows(starts[is_plain], is_site[is_plain], numbers[is_plain], read_names[is_plain])
    return rows, starts[is_other].tolist()

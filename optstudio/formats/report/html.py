"""A worked solution as one HTML page, in markup that browsers and Qt's PDF writer both know."""

from collections.abc import Callable, Sequence
from html import escape

from optstudio.display.detail import Table, cell_text
from optstudio.display.typography import with_minus_signs
from optstudio.formats.report.content import (
    Block,
    Formulas,
    Heading,
    Illustration,
    Listing,
    Paragraph,
)

_TINTS = {"focus": "#a9d0ee", "good": "#ccebdf", "bad": "#f8d8cc", "muted": "#f1f2f4"}
_OTHER_TINT = "#fbeed5"
_RULE = "1px solid #7a8494"
STYLE = """
body { font-family: sans-serif; color: #1d2430; }
main { max-width: 46em; margin: auto; }
section { break-inside: avoid; overflow-x: auto; }
h3 { margin-bottom: 0; }
p, table { margin-top: 5px; margin-bottom: 5px; }
pre { background: #f3f5f8; white-space: pre-wrap; }
th { color: #5f6b7c; font-weight: normal; }
table { border-collapse: collapse; }
.formulas { font-family: serif; font-size: large; }
"""


def html_page(
    blocks: Sequence[Block], source: Callable[[Illustration], str], fractions: bool = True
) -> str:
    """`source` gives the address of an illustration's image."""
    title = next(block.text for block in blocks if isinstance(block, Heading))
    body = "\n".join(f"<section>{p}</section>" for p in html_pieces(blocks, source, fractions))
    return (
        f'<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<title>{escape(title)}'
        f"</title>\n<style>{STYLE}</style>\n</head>\n<body><main>\n{body}\n</main></body>\n</html>\n"
    )


def html_pieces(
    blocks: Sequence[Block], source: Callable[[Illustration], str], fractions: bool
) -> list[str]:
    """What belongs on one page: a heading, its words, the first exhibit, and the step's picture."""
    pieces: list[str] = []
    previous: Block | None = None
    for block in blocks:
        continues = isinstance(previous, Paragraph) and not isinstance(block, Heading)
        continues |= isinstance(block, Illustration) and block.position is not None
        if not (continues or isinstance(previous, Heading)):
            pieces.append("")
        pieces[-1] += _block(block, source, fractions)
        previous = block
    return pieces


def _block(block: Block, source: Callable[[Illustration], str], fractions: bool) -> str:
    match block:
        case Heading(text, level):
            return f"<h{level}>{escape(text)}</h{level}>"
        case Paragraph(text):
            return f"<p>{escape(with_minus_signs(text))}</p>".replace("\n", "<br>")
        case Formulas(html):
            return f'<div class="formulas">{html}</div>'
        case Listing(text):
            return f"<pre>{escape(text)}</pre>"
        case Illustration():
            name = escape(block.chart.title if block.chart else "The problem and the method's path")
            caption = f"{name}<br>" if block.chart else ""
            width = 380 if block.is_small else 560
            return f'<p>{caption}<img src="{source(block)}" width="{width}" alt="{name}"></p>'
    return html_table(block, fractions)


def html_table(table: Table, fractions: bool = True) -> str:
    def cell(tag: str, i: int, j: int, text: str, is_number: bool = True) -> str:
        styles = [f"border-bottom: {_RULE}"] * (i in (-1, *table.rules_below))
        styles += [f"border-left: {_RULE}"] * (j in table.rules_before)
        if role := table.highlights.get((i, j)):
            styles.append(f"background-color: {_TINTS.get(role, _OTHER_TINT)}")
        shown = f"<b>{escape(text)}</b>" if role == "focus" else escape(text)
        style = f' style="{"; ".join(styles)}"' if styles else ""
        return (
            f'<{tag} align="{"right" if is_number else "left"}"{style}>&nbsp;{shown}&nbsp;</{tag}>'
        )

    corner = [cell("th", -1, -1, "", False)] * bool(table.row_labels)
    lines = [[*corner, *(cell("th", -1, j, name) for j, name in enumerate(table.columns))]]
    for i, row in enumerate(table.rows):
        line = [cell("th", i, -1, name, False) for name in table.row_labels[i : i + 1]]
        for j, value in enumerate(row):
            text = cell_text(value, fractions)
            is_number = len(text) < 12 or not isinstance(value, str)
            line.append(cell("td", i, j, with_minus_signs(text), is_number))
        lines.append(line)
    caption = f"<p><i>{escape(table.title)}</i></p>" if table.title else ""
    rows = "\n".join(f"<tr>{''.join(line)}</tr>" for line in lines)
    return f'{caption}<table cellpadding="3" cellspacing="0">\n{rows}\n</table>'

"""A worked solution, or a single table, as LaTeX."""

import textwrap
from collections.abc import Callable, Sequence

from optstudio.display.detail import Cell, Table, Term, cell_text
from optstudio.display.typography import with_minus_signs
from optstudio.formats.report.content import (
    Block,
    Formulas,
    Heading,
    Illustration,
    Listing,
    Paragraph,
)
from optstudio.formats.report.latex_text import latex_formulas, latex_text
from optstudio.model.numbers import magnitude

_PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage[utf8]{inputenc}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amssymb,graphicx,longtable}
\usepackage[margin=22mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\setlength{\LTleft}{0pt}
\renewcommand{\arraystretch}{1.4}
\newcommand{\fitted}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}
\sloppy
\begin{document}
"""
_HEADINGS = {2: "section", 3: "subsection"}
_ROWS_A_PAGE = 30


def latex_document(
    blocks: Sequence[Block], source: Callable[[Illustration], str], fractions: bool = True
) -> str:
    """`source` gives the file name of an illustration."""
    body = "\n\n".join(_block(block, source, fractions) for block in blocks)
    return f"{_PREAMBLE}\n{body}\n\n\\end{{document}}\n"


def _block(block: Block, source: Callable[[Illustration], str], fractions: bool) -> str:
    match block:
        case Heading(text, 1):
            return f"{{\\LARGE\\bfseries {latex_text(text)}\\par}}"
        case Heading(text, level):
            return f"\\{_HEADINGS[level]}*{{{latex_text(text)}}}"
        case Paragraph(text):
            return "\n\n".join(map(latex_text, with_minus_signs(text).split("\n")))
        case Formulas(html):
            return f"\\fitted{{\\mbox{{{latex_formulas(html)}}}}}" if html else ""
        case Listing(text):
            lines = [part for line in text.split("\n") for part in textwrap.wrap(line, 84) or [""]]
            shown = (latex_text(line).replace(" ", "~").replace("--", "-{}-") for line in lines)
            return (
                "{\\small\\ttfamily\n" + "\\\\\n".join(f"\\mbox{{{s}}}" for s in shown) + "\\par}"
            )
        case Illustration():
            caption = f"\\emph{{{latex_text(block.chart.title)}}}\\\\*\n" if block.chart else ""
            width = 0.55 if block.is_small else 0.8
            image = f"\\includegraphics[width={width}\\linewidth]{{{source(block)}}}"
            return f"\\parbox{{\\linewidth}}{{{caption}{image}}}"
    if len(block.rows) > _ROWS_A_PAGE:
        return latex_table(block, fractions, "longtable")
    caption = f"\\emph{{{latex_text(block.title)}}}\\\\*[2pt]\n" if block.title else ""
    return f"\\parbox{{\\linewidth}}{{{caption}\\fitted{{{latex_table(block, fractions)}}}}}"


def latex_table(table: Table, fractions: bool = True, environment: str = "tabular") -> str:
    """It needs no package. The pivot is boxed."""
    labelled = bool(table.row_labels)
    columns = "".join("|r" if j in table.rules_before else "r" for j in range(len(table.columns)))
    lines = [f"\\begin{{{environment}}}{{{'l|' * labelled}{columns}}}"]
    lines.append(" & ".join([*[""] * labelled, *map(latex_text, table.columns)]) + r" \\ \hline")
    for i, row in enumerate(table.rows):
        cells = [latex_text(name) for name in table.row_labels[i : i + 1]]
        for j, cell in enumerate(row):
            shown = _cell(cell, fractions)
            cells.append(f"\\fbox{{{shown}}}" if table.highlights.get((i, j)) == "focus" else shown)
        lines.append(" & ".join(cells) + r" \\" + r" \hline" * (i in table.rules_below))
    return "\n".join([*lines, f"\\end{{{environment}}}"])


def _cell(cell: Cell, fractions: bool) -> str:
    text = cell_text(cell, fractions)
    if isinstance(cell, Term):
        weight = magnitude(cell.weight)
        factor = "" if weight == 1 else _cell(weight, fractions) + r"\,"
        return f"${text[0]}$~{factor}{latex_text(cell.name)}"
    if cell is None or isinstance(cell, str) or not text[-1].isdigit():
        return latex_text(text)
    sign, size = ("-", text[1:]) if text[0] == "-" else ("", text)
    top, _, bottom = size.partition("/")
    digits, _, exponent = size.partition("e")
    if bottom:
        return f"${sign}\\frac{{{top}}}{{{bottom}}}$"
    return f"${sign}{digits}\\cdot 10^{{{int(exponent)}}}$" if exponent else f"${text}$"

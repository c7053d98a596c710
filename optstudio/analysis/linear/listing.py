"""The text of a derived problem, and the table that shows it."""

from optstudio.display.detail import Table

_NAMES_A_LINE = 12
_WIDEST = 90


def sign_lines(names: list[str], relation: str) -> list[str]:
    starts = range(0, len(names), _NAMES_A_LINE)
    return [f"  {', '.join(names[i : i + _NAMES_A_LINE])} {relation} 0" for i in starts]


def listing(title: str, lines: list[str]) -> Table:
    """Names and the keyword stand in front. A long line keeps its two ends."""
    labels, rows = [], []
    for line in lines:
        label, _, body = line.rpartition(": ") if line.startswith(" ") else line.partition(" ")
        body = body.strip().replace("<=", "≤").replace(">=", "≥").replace("-", "−")
        labels.append(label.strip())
        rows.append([body if len(body) <= _WIDEST else f"{body[: _WIDEST - 30]} … {body[-25:]}"])
    return Table(title, [""], rows, labels)

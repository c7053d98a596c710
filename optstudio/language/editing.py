"""Change single statements of a text, and keep the comments and the rest."""

from collections.abc import Iterable

from optstudio.model.errors import Span


def replace_spans(text: str, changes: Iterable[tuple[Span, str]]) -> str:
    for span, new in sorted(changes, key=lambda change: -change[0].start):
        text = text[: span.start] + new + text[span.end :]
    return text


def line_around(text: str, span: Span) -> Span:
    """The whole lines that the span touches, without the last line break."""
    end = text.find("\n", span.end)
    return Span(text.rfind("\n", 0, span.start) + 1, len(text) if end < 0 else end)


def indent_at(text: str, span: Span) -> str:
    line = text[line_around(text, span).start : span.start]
    return line[: len(line) - len(line.lstrip())]


def remove_statement(text: str, span: Span) -> str:
    """Remove a statement, and its line too if nothing else stands there."""
    line = line_around(text, span)
    if (text[line.start : span.start] + text[span.end : line.end]).strip():
        return text[: span.start] + text[span.end :].lstrip(" ;")
    return text[: line.start] + text[line.end + 1 :]


def add_lines(text: str, lines: Iterable[str], after: Span | None = None) -> str:
    """Add lines below a statement, with its indent, or else at the end."""
    if after is None:
        head = text if not text or text.endswith("\n") else text + "\n"
        return head + "".join(f"{line}\n" for line in lines)
    end, indent = line_around(text, after).end, indent_at(text, after)
    return text[:end] + "".join(f"\n{indent}{line}" for line in lines) + text[end:]

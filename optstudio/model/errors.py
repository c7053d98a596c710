"""Errors and notes that name a place in the user's input."""

from optstudio.frozen import frozen


@frozen(slots=True)
class Span:
    """A stretch of a text, as character offsets."""

    start: int
    end: int


@frozen(slots=True)
class Note:
    """Something that was read in one way and could have been meant in another."""

    message: str
    span: Span | None = None


def line_and_column(text: str, offset: int) -> tuple[int, int]:
    return text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)


class InputError(ValueError):
    """Input that cannot be used. `line` and `column` count from 1."""

    def __init__(
        self,
        message: str,
        span: Span | None = None,
        *,
        line: int | None = None,
        column: int | None = None,
        file: str | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.span = span
        self.line = line
        self.column = column
        self.file = file

    def locate(self, text: str) -> "InputError":
        """Work out the line and column from the span."""
        if self.span is not None and self.line is None:
            self.line, self.column = line_and_column(text, self.span.start)
        return self

    def __str__(self) -> str:
        if self.file is None and self.line is None:
            return self.message
        place = f"{self.line or 1}:{self.column or 1}: {self.message}"
        return place if self.file is None else f"{self.file}:{place}"

"""The one undo stack. Typing and gestures both change the text, so its entries are documents."""

from collections.abc import Hashable

from optstudio.formats.document import Document

_MOST_ENTRIES = 500
_MOST_CHARACTERS = 50_000_000


class History:
    def __init__(self, document: Document) -> None:
        self._documents = [document]
        self._position = 0
        self._group: Hashable = None

    @property
    def can_undo(self) -> bool:
        return self._position > 0

    @property
    def can_redo(self) -> bool:
        return self._position < len(self._documents) - 1

    def record(self, document: Document, group: Hashable = None) -> None:
        """Changes in a row with one group, such as a drag's, make a single entry."""
        merges = group is not None and group == self._group
        del self._documents[self._position + (not merges) :]
        self._group = group
        if document == self._documents[-1]:
            self._group = None
        else:
            self._documents.append(document)
        most = max(2, min(_MOST_ENTRIES, _MOST_CHARACTERS // (len(document.text) + 1)))
        del self._documents[:-most]
        self._position = len(self._documents) - 1

    def step(self, by: int) -> Document:
        self._group = None
        self._position = min(max(self._position + by, 0), len(self._documents) - 1)
        return self._documents[self._position]

"""The text of the problem. The workspace owns the text and its undo stack; this follows it."""

import time

from PySide6.QtCore import QEvent, QMimeData, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QFontDatabase,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QTextCharFormat,
    QTextCursor,
)
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from optstudio.formats.document import OPT
from optstudio.formats.guessing import guess_extension
from optstudio.gui.intake import Intake
from optstudio.gui.sides.highlighter import Highlighter, utf16_length
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.theme import current_theme
from optstudio.language.dialects import dialect_of
from optstudio.model.errors import InputError, Span

# Longer texts would stall the window: they lose their colours, then are shown only in part.
_LONGEST_COLOURED = 100_000
_LONGEST_EDITED = {True: 1_500_000, False: 200_000}  # by whether it is .opt
_TYPING_PAUSE = 1.0


class Editor(QPlainTextEdit):
    def __init__(self, workspace: Workspace, intake: Intake) -> None:
        super().__init__()
        self._intake = intake
        self._workspace = workspace
        self._text = ""
        self._following = False
        self._burst, self._typed_at = object(), 0.0
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPointSizeF(self.font().pointSizeF())
        self.setFont(font)
        self.setUndoRedoEnabled(False)
        self.setTabChangesFocus(True)
        self.setMouseTracking(True)
        self.setAccessibleName("Problem text")
        self.setPlaceholderText("maximize 3 x + 2 y\n  x + y <= 4\n  x, y >= 0")
        self.document().setDocumentMargin(8)
        self._highlighter = Highlighter(self.document())
        self.document().contentsChange.connect(self._contents_changed)
        self.textChanged.connect(self._typed)
        self._is_dirty = False

    def refresh(self, changed: Aspect) -> None:
        if changed & (Aspect.TEXT | Aspect.THEME):
            self._following = True
            self._follow_text(recolour=Aspect.THEME in changed)
            self._following = self._is_dirty = False
        self._mark_up()

    def _follow_text(self, recolour: bool) -> None:
        document = self._workspace.document
        text, is_opt = document.text, document.syntax == OPT
        is_cut = len(text) > _LONGEST_EDITED[is_opt]
        if is_cut:
            head = text[:50_000].rpartition("\n")[0] or text[:5_000]
            text = (
                f"{head}\n… and {len(text) - len(head):,} more characters, too many to edit here."
            )
        self.setReadOnly(is_cut)
        modes = QPlainTextEdit.LineWrapMode
        self.setLineWrapMode(
            modes.WidgetWidth if is_opt and len(text) < _LONGEST_COLOURED else modes.NoWrap
        )
        keywords = dialect_of(text).keywords if is_opt and len(text) < _LONGEST_COLOURED else ()
        recolour |= keywords != self._highlighter.keywords
        self._highlighter.keywords = keywords
        if text != self._text:
            self._replace_changed_part(text)
        if recolour and len(text) < _LONGEST_COLOURED:
            self._highlighter.rehighlight()

    def _replace_changed_part(self, text: str) -> None:
        """So that the caret and the scroll position stay where they are."""
        old, self._text = self._text, text
        start = _common_length(old, text)
        kept = _common_length(old[start:][::-1], text[start:][::-1])
        if start + kept < len(text) // 4:
            self.setPlainText(text)
        else:
            self._cursor_over(old, Span(start, len(old) - kept)).insertText(
                text[start : len(text) - kept]
            )

    def _cursor_over(self, text: str, span: Span) -> QTextCursor:
        cursor, last = QTextCursor(self.document()), self.document().characterCount() - 1
        cursor.setPosition(min(utf16_length(text[: span.start]), last))
        cursor.setPosition(
            min(utf16_length(text[: span.end]), last), QTextCursor.MoveMode.KeepAnchor
        )
        return cursor

    def _contents_changed(self, position: int, removed: int, added: int) -> None:
        self._is_dirty = not self._following

    def _typed(self) -> None:
        if self._following or not self._is_dirty:
            return
        text = self.document().toRawText().replace("\u2029", "\n").replace("\u2028", "\n")
        jump = abs(len(text) - len(self._text)) > 1
        if time.monotonic() - self._typed_at > _TYPING_PAUSE or jump:
            self._burst = object()
        self._text, self._typed_at = text, 0.0 if jump else time.monotonic()
        self._workspace.edit(text, self._burst, typed=True)

    def _mark_up(self) -> None:
        workspace, theme = self._workspace, current_theme()
        marks: list[tuple[Span, QTextCharFormat]] = []
        if workspace.error is not None:
            marks.append((self.span_of(workspace.error), _underline("bad")))
        elif workspace.problem is not None and workspace.is_current and not self.isReadOnly():
            marks += [(n.span, _underline("path")) for n in workspace.problem.notes[:50] if n.span]
            clashing = workspace.result.verdict.clashing if workspace.result else ()
            spans = workspace.scene.statements() if clashing or workspace.lit else {}
            for keys, colour in (
                (clashing[:200], theme.colour("bad", 0.2)),
                (workspace.lit, theme.colour("selection")),
            ):
                style = QTextCharFormat()
                style.setBackground(colour)
                marks += [(span, style) for span in {spans[key] for key in keys if key in spans}]
        selections = []
        for span, style in marks:
            selection = QTextEdit.ExtraSelection()
            selection.cursor, selection.format = self._cursor_over(self._text, span), style  # type: ignore[attr-defined, unused-ignore]
            selections.append(selection)
        if selections or self.extraSelections():
            self.setExtraSelections(selections)

    def span_of(self, error: InputError) -> Span:
        if error.span is not None:
            return error.span
        lines = self._text.split("\n")
        number = min(error.line or 1, len(lines)) - 1
        start = sum(map(len, lines[:number])) + number
        return Span(
            start + min((error.column or 1) - 1, len(lines[number])), start + len(lines[number])
        )

    def go_to(self, span: Span) -> None:
        self.setTextCursor(self._cursor_over(self._text, span))
        self.setFocus()

    def canInsertFromMimeData(self, source: QMimeData) -> bool:
        return source.hasUrls() or source.hasText()

    def insertFromMimeData(self, source: QMimeData) -> None:
        replaces_all = len(self.textCursor().selectedText()) >= len(self._text.strip())
        is_table = guess_extension(source.text()) == ".csv"
        if not self._intake.take(source, into_text=not (replaces_all and is_table)):
            super().insertFromMimeData(source)

    def event(self, event: QEvent) -> bool:
        # Undo and redo belong to the window's one stack.
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and _history_steps(event)
        ):
            return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if steps := _history_steps(event):
            self._workspace.undo(steps)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.isReadOnly():
            cursor = self.textCursor()
            line = cursor.block().text()[: cursor.positionInBlock()]
            self.insertPlainText("\n" + line[: len(line) - len(line.lstrip())])
            self.ensureCursorVisible()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu, history = self.createStandardContextMenu(), self._workspace.history
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for action in menu.actions():
            for name, steps, possible in (
                ("edit-undo", 1, history.can_undo),
                ("edit-redo", -1, history.can_redo),
            ):
                if action.objectName() == name:
                    action.setEnabled(possible)
                    action.triggered.connect(
                        lambda _=False, steps=steps: self._workspace.undo(steps)
                    )
        menu.popup(event.globalPos())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self._workspace.is_current and not event.buttons():
            cursor = self.cursorForPosition(event.position().toPoint())
            at = cursor.position()
            on_line = (
                abs(self.cursorRect(cursor).center().y() - event.position().y())
                < self.fontMetrics().height()
            )
            spans = self._workspace.scene.statements().items() if on_line else ()
            self._workspace.light(
                [key for key, span in spans if span.start <= at <= span.end][:200]
            )

    def leaveEvent(self, event: QEvent) -> None:
        self._workspace.light(())


def _history_steps(event: QKeyEvent) -> int:
    keys = QKeySequence.StandardKey
    return int(event.matches(keys.Undo)) - int(event.matches(keys.Redo))


def _underline(colour: str) -> QTextCharFormat:
    style = QTextCharFormat()
    style.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
    style.setUnderlineColor(current_theme().colour(colour))
    style.setBackground(current_theme().colour(colour, 0.15))
    return style


def _common_length(a: str, b: str, block: int = 4096) -> int:
    start = 0
    while (
        start < min(len(a), len(b)) - block and a[start : start + block] == b[start : start + block]
    ):
        start += block
    end = min(len(a), len(b))
    return next((i for i in range(start, end) if a[i] != b[i]), end)

"""The question, the learner's ways to answer it, and the ruling."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QPushButton

from optstudio.display.marks import Mark, Point
from optstudio.display.question import Pick, Question
from optstudio.display.typography import with_minus_signs
from optstudio.display.viewport import XY
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.practice import Practice
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import clear, column, holder, label, restyle, row
from optstudio.gui.widgets.detail import DetailView
from optstudio.gui.widgets.panel import PANES, Pane
from optstudio.model.numbers import plural
from optstudio.scenes.scene import REACH, Change, Handle, Stage

_TONES = {"legal": ("✓ ", "good"), "illegal": ("✗ ", "bad"), "incomplete": ("", "path")}
_MOST_BUTTONS = 12
_ANOTHER = "Problem ▸ New Exercise makes another."


@PANES.add
class PracticePane(Pane):
    id = "practice"
    order = 5
    watches = Aspect.RUN | Aspect.CURSOR | Aspect.VIEW | Aspect.THEME

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        return "Practice" if workspace.practice else None

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.detail = DetailView(workspace, allows_dictionary=False)
        self.detail.cell_chosen.connect(lambda i, j: self._pick(Pick("cell", (i, j))))
        self.ruling, self.prompt = label(wrap=True), label(tone="heading", wrap=True)
        self.advice = label(tone="path", wrap=True)
        self._choices = QGridLayout()
        self.choices: list[QPushButton] = []
        for widget in (self.ruling, self.prompt, self.advice):
            self.detail.head.addWidget(widget)
        self._choice_box = holder(self._choices)
        self._choices.setContentsMargins(0, 0, 0, 0)
        self.detail.head.addWidget(self._choice_box)
        self.buttons = {
            text: QPushButton(text) for text in ("Hint", "Show me", "Take back", "End practice")
        }
        actions = (
            self._show_hint,
            self._show_answer,
            workspace.take_back,
            partial(workspace.set_practising, False),
        )
        for button, act in zip(self.buttons.values(), actions, strict=True):
            button.clicked.connect(lambda _=False, act=act: act())
        self.setLayout(
            row(self.detail, column(*self.buttons.values(), None, margin=6, gap=4), gap=0)
        )

    @property
    def _question(self) -> Question | None:
        practice = self.workspace.practice
        return practice.question if practice and self.workspace.cursor.is_at_end else None

    def _pick(self, pick: Pick) -> None:
        if self._question is not None:
            self.workspace.pick(pick)

    def _show_hint(self) -> None:
        if self.workspace.practice is not None:
            self.workspace.practice.shows_hint = True
            self.refresh(Aspect.RUN)

    def _show_answer(self) -> None:
        if self._question is not None:
            self._pick(self._question.answer)

    def refresh(self, changed: Aspect) -> None:
        workspace, question = self.workspace, self._question
        practice = workspace.practice
        if practice is None or (workspace.run is not None and workspace.run.is_running):
            return
        self.detail.show_detail(workspace.cursor.detail)
        if practice.ruling is None or practice.ruling.verdict == "legal":
            for table in self.detail.tables:  # the clicked cell belongs to the table before
                table.clearSelection()
        sign, tone = _TONES[practice.ruling.verdict] if practice.ruling else ("", "")
        restyle(self.ruling, "tone", tone)
        self.ruling.setText(sign + practice.ruling.text if practice.ruling else "")
        self.prompt.setText(question.prompt if question else self._summary(practice))
        self.advice.setText(question.hint if question and practice.shows_hint else "")
        for words in (self.ruling, self.advice):
            words.setText(with_minus_signs(words.text()))
            words.setVisible(bool(words.text()))
        self.buttons["Hint"].setEnabled(question is not None)
        self.buttons["Show me"].setEnabled(question is not None)
        self.buttons["Take back"].setEnabled(bool(practice.moves or practice.path))
        self._offer(question)
        if question is None:
            workspace.lend(self.id)
        else:
            workspace.lend(self.id, _marks(practice, question), partial(self._handle_at, question))

    def _summary(self, practice: Practice) -> str:
        if not self.workspace.cursor.is_at_end:
            return "This is an earlier step. Go to the last one to make your move."
        if not practice.moves:
            return "This run leaves nothing to choose. Problem ▸ New Exercise makes one that does."
        wrong = plural(practice.mistakes, "wrong try", "wrong tries")
        return f"Done in {plural(len(practice.moves), 'move')}, with {wrong}. {_ANOTHER}"

    def _offer(self, question: Question | None) -> None:
        """A pivot is chosen in the table, so its vertices need no buttons."""
        clear(self._choices)
        options = [o for o in question.options if o.pick.kind != "cell"] if question else []
        self.choices = []
        self._choice_box.setVisible(bool(options))
        across = 2 if all(len(option.label) <= 16 for option in options) else 1
        for number, option in enumerate(options[:_MOST_BUTTONS]):
            button = QPushButton(option.label.replace("&", "&&"))
            button.clicked.connect(partial(self._pick, option.pick))
            self._choices.addWidget(button, *divmod(number, across))
            self.choices.append(button)

    def _handle_at(self, question: Question, point: XY, stage: Stage) -> Handle | None:
        scene, practice = self.workspace.scene, self.workspace.practice

        def clicking(pick: Pick) -> Change:
            self._pick(pick)
            return Change()

        for option in question.options:
            for mark in scene.project([Point(option.at)]) if option.at is not None else ():
                if (
                    isinstance(mark, Point)
                    and stage.viewport.pixels_between(mark.at, point) <= REACH + 4
                ):
                    return Handle(
                        "Click to choose this.",
                        tooltip=option.label,
                        click=partial(clicking, option.pick),
                    )
        handle = scene.handle_at(point, stage)
        if handle is None:
            return None
        if question.answer.kind == "path" and handle.keys and practice is not None:
            onward = Pick("path", (*practice.path, handle.keys[0]))
            return Handle(
                "Click the nodes of the path, one by one.",
                handle.keys[:1],
                click=partial(clicking, onward),
            )
        # A slip of the mouse must not change the problem, and with it end the exercise.
        return Handle(question.prompt, handle.keys, handle.tooltip)


def _marks(practice: Practice, question: Question) -> list[Mark]:
    places = [option.at for option in question.options if option.at is not None]
    rings: list[Mark] = [Point(at, "ring", 17, role="focus") for at in places]
    is_open = practice.ruling is not None and practice.ruling.verdict != "legal"
    return [*rings, *(practice.ruling.marks if practice.ruling and is_open else ())]

"""Practice, and new exercises."""

from optstudio.exercises import Kind, exercise
from optstudio.formats.document import Document
from optstudio.formats.session import Session, Setup
from optstudio.gui.dialogs.exercise import ExerciseDialog
from optstudio.gui.menus.actions import installer
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.window import MainWindow


@installer(60)
def _install(window: MainWindow) -> None:
    actions, workspace = window.commands, window.workspace

    def begin(kind: Kind, seed: int) -> None:
        if window.files.may_discard():
            setup = Setup(Document(exercise(kind, seed)), kind.method, dict(kind.options))
            with workspace.batch(Aspect.RUN):
                window.files.show(Session(setup))
                workspace.set_practising(True)

    def toggle() -> None:
        run = workspace.run
        if workspace.practice is None and not (run and any(e.step.ask for e in run.trace.entries)):
            ask()
            actions.update()
        else:
            workspace.set_practising(workspace.practice is None)

    def ask() -> None:
        ExerciseDialog(window, workspace.result.method if workspace.result else "", begin).open()

    actions.separate("Problem")
    practise = actions.add(
        "Problem",
        "practice",
        "&Practice",
        toggle,
        ["F4"],
        icon="practice",
        checked=lambda: workspace.practice is not None,
    )
    practise.setToolTip("Make the method's moves yourself (F4)")
    actions.add("Problem", "exercise", "New &Exercise…", ask, ["Ctrl+Shift+N"])

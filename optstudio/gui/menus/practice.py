"""Practice, and new exercises."""

from optstudio.algorithms.method import find_method
from optstudio.exercises import KINDS, Kind, exercise
from optstudio.formats.document import Document
from optstudio.formats.session import Session, Setup
from optstudio.gui.dialogs.exercise import ExerciseDialog
from optstudio.gui.menus.actions import installer
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.window import MainWindow
from optstudio.model.problem import Problem
from optstudio.model.program import Program


def _kind_for(problem: Problem | None) -> Kind | None:
    """The first kind of practice that can be had on this very problem."""
    if problem is None or problem.is_large:
        return None
    if isinstance(problem, Program) and not problem.constraints:
        return None
    return next((kind for kind in KINDS if not find_method(kind.method).refusal(problem)), None)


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
        run, problem = workspace.run, workspace.problem
        if workspace.practice or (run and any(entry.step.ask for entry in run.trace.entries)):
            workspace.set_practising(workspace.practice is None)
        elif (kind := _kind_for(problem)) and run and kind.method != run.trace.attempt.method.id:
            with workspace.batch(Aspect.RUN):
                workspace.choose_method(kind.method, dict(kind.options))
                workspace.set_practising(True)
            name = find_method(kind.method).name
            workspace.said.emit(f"{name} is chosen, since it has moves for you to make.")
        else:
            ask("The problem on screen has no moves for you to make, so here is one that has.")
            actions.update()

    def ask(reason: str = "") -> None:
        method = workspace.result.method if workspace.result else ""
        ExerciseDialog(window, method, begin, reason).open()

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
    actions.add("Problem", "exercise", "New &Exercise…", lambda: ask(), ["Ctrl+Shift+N"])

"""Run, pause, stop and pin; step and play."""

from PySide6.QtCore import QTimer

from optstudio.gui.menus.actions import installer
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.window import MainWindow


@installer(10)
def _install_running(window: MainWindow) -> None:
    actions, workspace = window.commands, window.workspace

    def is_running() -> bool:
        return workspace.run is not None and workspace.run.is_running

    def run_or_pause() -> None:
        if workspace.run is not None and is_running():
            workspace.set_paused(not workspace.run.is_paused)
        else:
            workspace.start()

    def relabel() -> None:
        paused = workspace.run is not None and workspace.run.is_paused
        actions["run"].setText("&Resume" if paused else "&Pause" if is_running() else "&Run")
        actions.set_icon("run", "pause" if is_running() and not paused else "play")

    actions.add(
        "Run",
        "run",
        "&Run",
        run_or_pause,
        ["F5", "Ctrl+Return"],
        icon="play",
        enabled=lambda: bool(workspace.attempts) and workspace.is_current,
    )
    actions.add(
        "Run",
        "stop",
        "&Stop",
        workspace.stop,
        ["Shift+F5"],
        icon="stop",
        enabled=lambda: workspace.is_busy,
    )
    actions.add(
        "Run",
        "pin",
        "P&in",
        workspace.pin,
        ["Ctrl+P"],
        icon="pin",
        enabled=lambda: bool(workspace.result and workspace.is_current and not workspace.practice),
    )
    actions.add(
        "Run", "choose", "Choose a &Method", lambda: window.method.selector.showPopup(), ["Ctrl+M"]
    )
    workspace.changed.connect(relabel)


@installer(50)
def _install_stepping(window: MainWindow) -> None:
    actions, workspace, cursor = window.commands, window.workspace, window.workspace.cursor
    timer = QTimer(window)

    def set_playing(playing: bool) -> None:
        actions.set_icon("play", "pause" if playing else "play")
        if playing:
            timer.start(max(30, min(900, 12_000 // len(cursor.places))))
        else:
            timer.stop()

    def toggle() -> None:
        if not timer.isActive() and cursor.is_at_end:
            workspace.go_to(0)
        set_playing(not timer.isActive())

    def advance() -> None:
        # Early steps are the interesting ones, so a long run speeds up as it goes.
        workspace.go_to(cursor.position + max(1, cursor.position // 50))
        if cursor.is_at_end:
            set_playing(False)

    def go(position: int) -> None:
        set_playing(False)
        workspace.go_to(position)

    def can_go_back() -> bool:
        return cursor.position > 0

    def can_go_on() -> bool:
        return not cursor.is_at_end

    timer.timeout.connect(advance)
    workspace.changed.connect(
        lambda changed: set_playing(False) if Aspect.METHOD in changed else None
    )
    actions.separate("Run")
    actions.add(
        "Run",
        "first",
        "&First Step",
        lambda: go(0),
        ["Alt+Home"],
        icon="first",
        enabled=can_go_back,
    )
    actions.add(
        "Run",
        "previous",
        "Step &Back",
        lambda: go(cursor.position - 1),
        ["Alt+Left", "F7"],
        icon="previous",
        enabled=can_go_back,
    )
    actions.add(
        "Run",
        "play",
        "Pl&ay the Steps",
        toggle,
        ["F6"],
        icon="play",
        enabled=lambda: len(cursor.places) > 1,
    )
    actions.add(
        "Run",
        "next",
        "Step F&orward",
        lambda: go(cursor.position + 1),
        ["Alt+Right", "F8"],
        icon="next",
        enabled=can_go_on,
    )
    actions.add(
        "Run",
        "last",
        "&Last Step",
        lambda: go(len(cursor.places)),
        ["Alt+End"],
        icon="last",
        enabled=can_go_on,
    )

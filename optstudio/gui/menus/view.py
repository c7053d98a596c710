"""Fitting and zooming, notation and theme."""

from functools import partial

from optstudio.gui.layout import save_theme
from optstudio.gui.menus.actions import installer
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.theme import DARK, LIGHT, apply_theme, current_theme
from optstudio.gui.widgets.canvas import Canvas
from optstudio.gui.window import MainWindow


@installer(10)
def _install(window: MainWindow) -> None:
    actions, workspace = window.commands, window.workspace

    def fit() -> None:
        workspace.view.pop("box", None)
        workspace.notify(Aspect.FRAME)

    def zoom(factor: float) -> None:
        pane = window.pictures.current_pane
        if pane is not None and (canvas := pane.findChild(Canvas)) is not None:
            canvas.zoom(factor)

    def add_switch(key: str, text: str, shortcut: str) -> None:
        def is_on() -> bool:
            return bool(workspace.view.get(key))

        actions.add(
            "View",
            key,
            text,
            lambda: workspace.set_view(**{key: not is_on()}),
            [shortcut],
            checked=is_on,
        )

    def switch_theme() -> None:
        apply_theme(LIGHT if current_theme() is DARK else DARK)
        save_theme(current_theme())
        workspace.notify(Aspect.THEME)

    actions.add("View", "fit", "&Fit the Picture", fit, ["Ctrl+0"], icon="fit")
    actions.add("View", "zoom in", "Zoom &In", partial(zoom, 0.8), ["Ctrl++", "Ctrl+="])
    actions.add("View", "zoom out", "Zoom &Out", partial(zoom, 1.25), ["Ctrl+-"])
    actions.separate("View")
    add_switch("decimals", "&Decimals Instead of Fractions", "Ctrl+D")
    add_switch("dictionary", "Dictionary Instead of &Tableau", "Ctrl+T")
    actions.separate("View")
    actions.add(
        "View", "dark", "Dar&k Theme", switch_theme, checked=lambda: current_theme() is DARK
    )

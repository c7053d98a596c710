"""Race the methods."""

from functools import partial

from optstudio.gui.menus.actions import installer
from optstudio.gui.state.race import Race
from optstudio.gui.window import MainWindow


@installer(20)
def _install_racing(window: MainWindow) -> None:
    race = Race.of(window.workspace)

    def start(family_only: bool) -> None:
        race.start(family_only)
        window.below.open("compare")

    for name, text, family_only, keys in (
        ("race family", "Race This Fami&ly", True, ["Ctrl+R"]),
        ("race all", "Race All M&ethods", False, ["Ctrl+Shift+R"]),
    ):
        run = partial(start, family_only)
        window.commands.add("Run", name, text, run, keys, enabled=lambda: race.is_possible)

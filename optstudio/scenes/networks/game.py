"""A game's picture: the envelope where a player has two strategies, and else the two mixes."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import combinations

import numpy as np

from optstudio.display.marks import Curve, Mark, Point, Polygon, Text
from optstudio.display.viewport import XY, Box, box_around
from optstudio.language.networks.writing import write_number
from optstudio.model.errors import Span
from optstudio.model.networks.tables import Game
from optstudio.model.numbers import Array, show
from optstudio.model.problem import Problem
from optstudio.scenes.networks.graph_marks import number_text
from optstudio.scenes.networks.table_sheet import table_sheet
from optstudio.scenes.scene import REACH, SCENES, Change, Handle, Scene, Sheet, Stage, View


class _GameScene(Scene):
    def __init__(self, game: Game) -> None:
        self._game, self._sheet = game, table_sheet(game)
        self.has_picture = game.is_drawable

    def equal_scales(self, box: Box) -> bool:
        return False

    def sheets(self) -> Sequence[Sheet]:
        return [self._sheet]

    def statements(self) -> Mapping[str, Span]:
        return dict(zip(self._game.row_names, self._game.row_spans, strict=True))

    def _handle(self, i: int, j: int, stage: Stage, *, drags: bool = False) -> Handle:
        game, payoff = self._game, self._game.entries[i][j]

        def enter(text: str) -> Change:
            return self._sheet.edit(i, j, [[text]])

        def drag(start: XY, end: XY) -> Change:
            return enter(write_number(stage.viewport.snap(end)[1]))

        return Handle(
            f"{'Drag or double' if drags else 'Double'}-click to change this payoff.",
            (game.row_names[i], game.column_names[j]),
            f"{game.row_names[i]} against {game.column_names[j]}: {number_text(payoff)}",
            drag=drag if drags else None,
            wheel=lambda turn: enter(write_number(payoff + turn)),
            edit=(write_number(payoff), enter),
        )


class EnvelopeScene(_GameScene):
    """One line for each reply, over the mixes of the player who has two strategies."""

    title = "Envelope"

    def __init__(self, game: Game) -> None:
        super().__init__(game)
        self._mixes_rows = game.shape[0] == 2
        sides = (game.row_names, game.column_names)
        own, self._replies = sides if self._mixes_rows else sides[::-1]
        self.axis_labels = (f"probability of {own[0]}", "expected payoff")
        best = "highest point of the lower" if self._mixes_rows else "lowest point of the upper"
        self.hint = f"Each line is one reply. The best mix is the {best} envelope. Drag an end."

    @cached_property
    def _ends(self) -> Array:
        """Each reply's payoff at probability 0 and at 1."""
        payoffs = np.array(self._game.entries, dtype=float)
        return (payoffs.T if self._mixes_rows else payoffs)[:, ::-1]

    def _envelope(self, p: float) -> float:
        values = self._ends @ (1 - p, p)
        return float(values.min() if self._mixes_rows else values.max())

    def _probability(self, x: Array) -> float:
        return float(x[0 if self._mixes_rows else -2])

    def frame(self, trail: Array) -> Box:
        return (-0.12, 1.12, *box_around([(0, y) for y in self._ends.flat], 0.12)[2:])

    def backdrop(self, stage: Stage) -> Sequence[Mark]:
        gaps = [(a - c, b - d) for (a, b), (c, d) in combinations(self._ends.tolist(), 2)]
        kinks = sorted({0, 1, *(a / (a - b) for a, b in gaps if (a < 0) != (b < 0))})
        envelope = [(p, self._envelope(p)) for p in kinks]
        edge = stage.viewport.bottom if self._mixes_rows else stage.viewport.top
        marks: list[Mark] = [
            Polygon([*envelope, (1, edge), (0, edge)], outlined=False, role="region")
        ]
        for k, (name, ends) in enumerate(zip(self._replies, self._ends, strict=True)):
            points = list(enumerate(ends))
            marks.append(Curve(points, series=k, key=name))
            marks += [Point(at, size=8, series=k, label=name * at[0]) for at in points]
        marks.append(Curve(envelope, role="region", bold=True))
        if stage.at is not None:
            p = self._probability(stage.at)
            at = (p, self._envelope(p))
            mix = show(stage.at[0 if self._mixes_rows else -2])
            marks.append(Curve([(p, edge), at], role="path", dashed=True, label=f"p = {mix}"))
            marks.append(Point(at, size=11, role="path"))
        return marks

    def place(self, x: Array) -> XY | None:
        return self._probability(x), self._envelope(self._probability(x))

    def handle_at(self, point: XY, stage: Stage) -> Handle | None:
        gap, reply, side = min(
            (stage.viewport.pixels_between(point, (side, payoff)), reply, side)
            for (reply, side), payoff in np.ndenumerate(self._ends)
        )
        i, j = (1 - side, reply) if self._mixes_rows else (reply, 1 - side)
        return self._handle(i, j, stage, drags=True) if gap <= REACH else None


class MixScene(_GameScene):
    """Cell (i, j) is the unit square below and right of (j, −i)."""

    title = "Payoffs"
    shows_axes = False
    hint = (
        "Bars show the two mixes, and shading how often each outcome occurs. Double-click a payoff."
    )

    def frame(self, trail: Array) -> Box:
        m, n = self._game.shape
        return (-0.2 * n, 1.45 * n, -1.45 * m, 0.15 * m)

    def backdrop(self, stage: Stage) -> Sequence[Mark]:
        game, (m, n) = self._game, self._game.shape
        x = np.zeros(m + n) if stage.at is None else stage.at
        marks: list[Mark] = []
        for i, j in np.ndindex(m, n):
            marks.append(Polygon(_rectangle(j, j + 1, -i - 1, -i), filled=False, role="muted"))
            if share := float(x[i] * x[m + j]):
                half = share**0.5 / 2
                square = _rectangle(
                    j + 0.5 - half, j + 0.5 + half, -i - 0.5 - half, -i - 0.5 + half
                )
                marks.append(Polygon(square, outlined=False, role="path"))
            marks.append(Text((j + 0.5, -i - 0.5), label=number_text(game.entries[i][j])))
        for i, name in enumerate(game.row_names):
            start, end = 1.03 * n, (1.03 + 0.28 * float(x[i])) * n
            marks.append(Polygon(_rectangle(start, end, -i - 0.8, -i - 0.2), role="good", key=name))
            marks.append(Text((-0.1 * n, -i - 0.5), label=name, role="good"))
            marks.append(Text((end + 0.06 * n, -i - 0.5), label=show(x[i], 3), role="good"))
        for j, name in enumerate(game.column_names):
            start, end = -1.03 * m, -(1.03 + 0.28 * float(x[m + j])) * m
            marks.append(Polygon(_rectangle(j + 0.2, j + 0.8, end, start), role="bad", key=name))
            marks.append(Text((j + 0.5, 0.07 * m), label=name, role="bad"))
            marks.append(Text((j + 0.5, end - 0.06 * m), label=show(x[m + j], 3), role="bad"))
        return marks

    def handle_at(self, point: XY, stage: Stage) -> Handle | None:
        (m, n), (x, y) = self._game.shape, point
        return self._handle(int(-y), int(x), stage) if 0 < x < n and 0 < -y < m else None


def _rectangle(left: float, right: float, bottom: float, top: float) -> list[XY]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


@SCENES.add
def _game_scene(problem: Problem, view: View) -> Scene | None:
    if not isinstance(problem, Game):
        return None
    return EnvelopeScene(problem) if 2 in problem.shape else MixScene(problem)

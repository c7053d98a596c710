"""Colour the plane by the minimum that each start leads to."""

from collections.abc import Hashable, Sequence
from functools import lru_cache

from optstudio.analysis.basins import Basins, Minima
from optstudio.display.marks import Mark, Point, Shade
from optstudio.language.editing import replace_spans
from optstudio.scenes.algebraic.base import OVERLAYS, Overlay, ProgramScene
from optstudio.scenes.scene import Stage

# A point takes a whole run, so even the coarsest picture is made in the background.
_COST = 45_000


def _applies(scene: ProgramScene) -> bool:
    program = scene.program
    if len(program.variables) != 2 or program.constraints or program.integers:
        return False
    return program.is_smooth and not program.is_linear and not program.is_quadratic


@lru_cache(maxsize=8)
def _minima_of(function: Hashable) -> Minima:
    return Minima()


def _marks(scene: ProgramScene, stage: Stage) -> Sequence[Mark]:
    program, attempt = scene.program, stage.attempt
    if attempt is None:
        return ()
    # The start is left out, so that dragging it keeps the picture.
    text = replace_spans(program.text, [(source.statement, "") for source in program.start_sources])
    function = (text.strip() or program, tuple(param.value for param in program.params))
    minima = _minima_of(function)
    field = Basins(program, attempt, stage.viewport.box, minima)
    identity = ("basins", function, attempt.method.id, tuple(attempt.options.items()))
    return [
        Shade(field, groups=True, cost=_COST, identity=identity),
        *(Point(x, "square", 9, series=number) for number, x in enumerate(minima.points[:60])),
    ]


OVERLAYS.add(Overlay("basins", _applies, _marks, "Basins of attraction", default=False))

"""The mark from which solids and surfaces are made."""

from collections.abc import Sequence

from optstudio.display.marks import Mark
from optstudio.frozen import frozen
from optstudio.model.numbers import Array


@frozen(eq=False)
class Facets(Mark):
    """Flat convex polygons, painted in order, so that a later one covers an earlier one."""

    outlines: Sequence[Array] | Array
    tones: Array  # from 0, the paper's colour, to 1, the role's
    lights: Array  # from 0, black, to 1, fully lit
    opacity: float = 1.0
    in_region: Array | None = None  # these take the region's colour instead of the role's

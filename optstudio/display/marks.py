"""Marks: things to draw, in the problem's own coordinates.

Points, arrows, rays and curves of a step may have one coordinate a variable; the view projects
them. All other marks are flat. With one variable the plane is (x, objective).
"""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, Literal, TypeAlias

from optstudio.frozen import frozen
from optstudio.model.numbers import Array

# What a thing means. The theme turns a role into a colour.
Role: TypeAlias = Literal[
    "plain",  # constraints, sites, arcs
    "muted",  # construction lines, things ruled out
    "faint",  # the faintest guides
    "region",  # the feasible set
    "objective",  # the objective's arrow and level sets
    "path",  # iterates
    "focus",  # what this step is about: the pivot, the entering arc
    "model",  # a method's local model, and second things of interest
    "good",  # optimal, accepted
    "bad",  # infeasible, rejected, forbidden
]
Shape: TypeAlias = Literal["dot", "ring", "square", "diamond", "cross", "star", "node"]
Coordinates: TypeAlias = Sequence[Any] | Array
# Maps arrays X and Y that broadcast to a grid onto its values. It may run on another thread.
Field: TypeAlias = Callable[[Array, Array], Array]


@frozen(eq=False, kw_only=True)
class Mark:
    role: Role = "plain"
    series: int | None = None  # a colour of the categorical palette, instead of the role's
    label: str = ""
    dashed: bool = False
    bold: bool = False
    key: str = ""  # the name of what it stands for, so that it can be lit from elsewhere


@frozen(eq=False)
class Point(Mark):
    """A `node` is a disc with `text` inside it. `size` is the diameter in pixels."""

    at: Coordinates
    shape: Shape = "dot"
    size: float = 9
    text: str = ""


@frozen(eq=False)
class Points(Mark):
    """Many dots, drawn fast. `groups` gives each one a colour of the palette."""

    at: Array
    sizes: Array | float = 5
    groups: Array | None = None


@frozen(eq=False)
class Text(Mark):
    """The label alone, centred at a place."""

    at: Coordinates


@frozen(eq=False)
class Arrow(Mark):
    """`trim` pixels are left off both ends, and the middle is pushed `bend` pixels to the left.

    The label stands at the head, or at the middle if the arrow is trimmed, as an arc is.
    """

    tail: Coordinates
    head: Coordinates
    trim: float = 0
    bend: float = 0
    tip: bool = True
    label_at: float = 0.5  # how far along a trimmed arrow its label would like to stand


@frozen(eq=False)
class Direction(Mark):
    """An arrow of a fixed length in pixels, for a gradient or any vector without a scale."""

    at: Coordinates
    towards: Coordinates
    pixels: float = 60


@frozen(eq=False)
class Ray(Mark):
    origin: Coordinates
    direction: Coordinates


@frozen(eq=False)
class Curve(Mark):
    """A polyline; two points make a segment. A row of NaN lifts the pen."""

    points: Sequence[Coordinates] | Array


@frozen(eq=False)
class Segments(Mark):
    """Many thin segments, drawn fast."""

    tails: Array
    heads: Array


@frozen(eq=False)
class Line(Mark):
    """normal·p = offset. With `hatched`, a band shows the closed side, normal·p > offset."""

    normal: Coordinates
    offset: Any
    hatched: bool = False


@frozen(eq=False)
class Polygon(Mark):
    corners: Sequence[Coordinates] | Array
    filled: bool = True
    outlined: bool = True


@frozen(eq=False)
class Ellipse(Mark):
    """centre + axes·u for all unit vectors u. `axes` may have a row for every variable."""

    centre: Coordinates
    axes: Array
    filled: bool = False


@frozen(eq=False)
class Graph(Mark):
    """The curve y = function(x), sampled anew at every zoom."""

    function: Callable[[Array], Array]


@frozen(eq=False)
class LevelSets(Mark):
    """Level curves, traced anew at every zoom.

    Without `levels` they crowd towards the low values, so that a narrow valley shows; `shaded`
    also tints the plane by height, and hatches it where the function is undefined. `cost` is
    the rough number of array operations in one call: a costly field is drawn coarsely first
    and sharpens in the background. Fields with an equal `identity` share one picture.
    """

    function: Field
    levels: Sequence[float] | None = None
    shaded: bool = False
    cost: float = 20
    high_is_good: bool = False
    identity: Hashable = None


@frozen(eq=False)
class Shade(Mark):
    """Tints the plane where the function is ≤ 0; with `groups`, by palette index (-1: none)."""

    function: Field
    groups: bool = False
    cost: float = 20
    identity: Hashable = None


@frozen(eq=False)
class Picture(Mark):
    """An encoded image (PNG, JPEG) stretched over (left, right, bottom, top)."""

    data: bytes
    extent: tuple[float, float, float, float]

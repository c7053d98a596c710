"""What the plane view needs from a problem, and the list of all scenes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from operator import attrgetter
from typing import Any, Literal, TypeAlias

from optstudio.display.detail import Table
from optstudio.display.marks import Mark
from optstudio.display.viewport import XY, Box, Viewport, box_around
from optstudio.frozen import frozen
from optstudio.language.dialects import is_blank
from optstudio.model.errors import Span
from optstudio.model.numbers import Array
from optstudio.model.problem import Problem
from optstudio.registry import Registry
from optstudio.running.auto import Attempt
from optstudio.running.trace import Trace

# Settings of the picture that are not part of the text. They are JSON, and saved in the session.
View: TypeAlias = Mapping[str, Any]

REACH = 8  # pixels within which the mouse takes hold of something


@frozen(eq=False)
class Stage:
    viewport: Viewport
    at: Array | None = None  # the current step's iterate
    answer: Array | None = None  # the run's checked point, once there is one
    attempt: Attempt | None = None  # the chosen method, with its options


@frozen
class Change:
    """A whole new text, view settings to update (None removes one), or just a message."""

    text: str | None = None
    view: View = field(default_factory=dict)
    message: str = ""
    settings: Mapping[str, str] = field(default_factory=dict)  # what an imported file leaves open


@frozen(eq=False)
class Handle:
    """Something under the mouse. A drag keeps its handle, so it always edits the first text."""

    hint: str
    keys: tuple[str, ...] = ()  # of the marks and statements that light up
    tooltip: str = ""
    marks: Sequence[Mark] = ()  # shown while it is under the mouse
    drag: Callable[[XY, XY], Change] | None = None  # from where, to where
    click: Callable[[], Change] | None = None  # instead of a drag
    delete: Callable[[], Change] | None = None
    wheel: Callable[[int], Change] | None = None  # +1 or -1
    double_click: Callable[[], Change] | None = None
    edit: tuple[str, Callable[[str], Change]] | None = None  # a double click edits this in place


@frozen(eq=False)
class Tool:
    """A way to draw. A click gives one point, a drag two, and `corners` three or more."""

    id: str  # also the name of its icon
    label: str
    hint: str
    gesture: Literal["click", "drag", "corners"]
    apply: Callable[[Sequence[XY], Stage], Change]
    preview: Callable[[Sequence[XY], Stage], Sequence[Mark]] = lambda points, stage: ()
    repeats: bool = False  # it stays chosen after use


@frozen
class Setting:
    """A view setting shown above the picture: a list if it has choices, else a check box."""

    key: str
    label: str
    value: str | bool
    choices: Sequence[str] = ()
    change: Callable[[Any], Change] | None = None  # for one that edits the text instead


@frozen(eq=False)
class Sheet:
    """The problem's data as a table that can be edited. `edit` takes a block of cells."""

    table: Table
    edit: Callable[[int, int, Sequence[Sequence[str]]], Change]  # row, column, texts
    actions: Sequence[tuple[str, Callable[[int, int], Change]]] = ()  # on the current cell


class Scene:
    """Made anew for every problem and view. The defaults describe an empty plane."""

    title = "Plane"
    has_picture = True
    shows_axes = True
    axis_labels = ("x", "y")
    hint = ""

    def frame(self, trail: Array) -> Box:
        """The interesting part, given the run's path in the plane."""
        return box_around(trail)

    def equal_scales(self, box: Box) -> bool:
        return True

    def backdrop(self, stage: Stage) -> Sequence[Mark]:
        """What lies under the path and the step's marks."""
        return ()

    def foreground(self, stage: Stage) -> Sequence[Mark]:
        return ()

    def project(self, marks: Sequence[Mark]) -> Sequence[Mark]:
        """Marks of a step, a verdict or an analysis, in the plane's two coordinates."""
        return marks

    def trail(self, trace: Trace) -> Array | None:
        """One point of the plane for each entry of the trace, or None for no path."""
        return None

    def place(self, x: Array) -> XY | None:
        """Where a point of the problem lies in the plane."""
        return None

    def lift(self, point: XY, near: Array) -> Array | None:
        """The problem's point at that place; what the plane leaves open is taken from `near`."""
        return None

    def handle_at(self, point: XY, stage: Stage) -> Handle | None:
        return None

    def tools(self) -> Sequence[Tool]:
        return ()

    def settings(self) -> Sequence[Setting]:
        return ()

    def sheets(self) -> Sequence[Sheet]:
        return ()

    def statements(self) -> Mapping[str, Span]:
        """Where in the text each key's statement stands."""
        return {}


# Each gives its kind's scene, and None for any other problem.
SCENES: Registry[Callable[[Problem, View], Scene | None]] = Registry("optstudio.scenes")
# Tools that begin a problem on an empty plane. Each takes the text so far, which is blank.
FIRST_TOOLS: Registry[Callable[[str], Sequence[Tool]]] = Registry("optstudio.scenes")


class NoPicture(Scene):
    has_picture = False


class BlankScene(Scene):
    hint = "Type a problem, or pick a tool above and draw one."

    def __init__(self, text: str) -> None:
        self._text = text

    def tools(self) -> Sequence[Tool]:
        # Their order must not depend on which module happened to be imported first.
        makers = sorted(FIRST_TOOLS, key=attrgetter("__module__")) if is_blank(self._text) else ()
        return [tool for tools in makers for tool in tools(self._text)]


def scene_for(problem: Problem, view: View) -> Scene:
    return next((scene for make in SCENES if (scene := make(problem, view))), NoPicture())

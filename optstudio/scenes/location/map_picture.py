"""A picture behind the sites. It lives in the view's settings, and so is saved with the session."""

from base64 import b64decode, b64encode
from functools import lru_cache

from optstudio.display.marks import Mark, Picture, Point
from optstudio.display.viewport import XY, Box, Viewport, fit, is_usable
from optstudio.scenes.location.handles import nearest
from optstudio.scenes.scene import REACH, Change, Handle, View

IMAGE = "data.map"
EXTENT = "data.map extent"
MOST_BYTES = 20_000_000


def covering(data: bytes, width: int, height: int, box: Box) -> View:
    """The settings that lay an encoded image over the box, without distorting it."""
    return {IMAGE: b64encode(data).decode(), EXTENT: list(fit(box, width, height, True).box)}


def extent_of_map(view: View) -> Box | None:
    extent = view.get(EXTENT)
    if not isinstance(view.get(IMAGE), str) or not extent or not is_usable(extent):
        return None
    left, right, bottom, top = map(float, extent)
    return left, right, bottom, top


@lru_cache(maxsize=1)
def _decoded(text: str) -> bytes:
    try:
        return b64decode(text)
    except ValueError:
        return b""


def _grips(box: Box) -> list[XY]:
    return [(box[0], box[2]), (box[1], box[3])]


def map_marks(view: View) -> list[Mark]:
    if (box := extent_of_map(view)) is None:
        return []
    grips = [Point(grip, "square", 8, role="muted") for grip in _grips(box)]
    return [Picture(_decoded(view[IMAGE]), box), *grips]


def map_handle(view: View, point: XY, viewport: Viewport) -> Handle | None:
    if (box := extent_of_map(view)) is None:
        return None
    (left, right, bottom, top), (grip, pixels) = box, nearest(_grips(box), point, viewport)

    def drag(start: XY, end: XY) -> Change:
        x, y = map(float, viewport.snap(end, 1))
        width, height = right - left, top - bottom
        factor = max((x - left) / width, (y - bottom) / height)
        moved = [x, x + width, y, y + height]
        resized = [left, left + factor * width, bottom, bottom + factor * height]
        extent = resized if grip else moved
        return Change(view={EXTENT: extent} if is_usable(extent) else {})

    hint = f"Drag to {'resize' if grip else 'move'} the map."
    return Handle(hint, drag=drag) if pixels <= REACH else None

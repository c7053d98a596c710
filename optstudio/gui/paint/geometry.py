"""Arrays of pixels as Qt's shapes."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPolygonF
from shiboken6 import VoidPtr

from optstudio.model.numbers import Array

# Qt's dasher and rasteriser are slow or wrong on coordinates far outside the picture.
_FAR = 20_000.0


def qpoint(pixel: Array) -> QPointF:
    return QPointF(float(pixel[0]), float(pixel[1]))


def qpolygon(pixels: Array) -> QPolygonF:
    polygon = QPolygonF()
    if len(pixels):
        polygon.resize(len(pixels))
        memory = VoidPtr(polygon.data(), 16 * len(pixels), True)  # type: ignore[arg-type, call-arg]
        np.frombuffer(memory, dtype=np.float64).reshape(-1, 2)[:] = pixels  # type: ignore[call-overload, unused-ignore]
    return polygon


def is_near(pixels: Array) -> bool:
    return bool((np.abs(pixels) < _FAR).all())


def near_parts(tails: Array, heads: Array) -> tuple[Array, Array]:
    """The parts of the segments that are not far outside the picture (Liang and Barsky)."""
    with np.errstate(all="ignore"):
        # Measuring from the nearer end keeps that end exact.
        swap = (np.abs(tails).max(axis=1) > np.abs(heads).max(axis=1))[:, None]
        near, far = np.where(swap, heads, tails), np.where(swap, tails, heads)
        delta = far - near
        ends = np.stack([(-_FAR - near) / delta, (_FAR - near) / delta])
        first = np.maximum(ends.min(axis=0).max(axis=1), 0)[:, None]
        last = np.minimum(ends.max(axis=0).min(axis=1), 1)[:, None]
        a, b, kept = near + first * delta, near + last * delta, (first < last)[:, 0]
    return np.where(swap, b, a)[kept], np.where(swap, a, b)[kept]


def polylines(pixels: Array) -> list[Array]:
    """The drawable stretches of a curve that may hold NaN or run far away."""
    if is_near(pixels):
        return [pixels] if len(pixels) > 1 else []
    near: Any = (np.abs(pixels) < _FAR).all(axis=1)
    changes = np.flatnonzero(np.diff(near)) + 1
    runs = zip(np.split(pixels, changes), near[np.r_[0, changes]], strict=True)
    stretches = [run for run, is_kept in runs if is_kept and len(run) > 1]
    leaving = ~(near[:-1] & near[1:])
    tails, heads = near_parts(pixels[:-1][leaving], pixels[1:][leaving])
    return stretches + list(np.stack([tails, heads], axis=1))

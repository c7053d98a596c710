"""Marks with one coordinate a variable, brought into the plane."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from optstudio.display.marks import (
    Arrow,
    Coordinates,
    Curve,
    Direction,
    Ellipse,
    Mark,
    Point,
    Points,
    Ray,
    Segments,
    Text,
)
from optstudio.model.numbers import Array

_PLACES: dict[type[Mark], tuple[str, ...]] = {
    Point: ("at",),
    Points: ("at",),
    Text: ("at",),
    Arrow: ("tail", "head"),
    Direction: ("at",),
    Ray: ("origin",),
    Curve: ("points",),
    Segments: ("tails", "heads"),
    Ellipse: ("centre",),
}
_VECTORS: dict[type[Mark], str] = {Direction: "towards", Ray: "direction"}

Mapper = Callable[[Array], Array]  # acts on the last axis


def project_marks(
    marks: Sequence[Mark], dimension: int, place: Mapper, vector: Mapper, keep_flat: bool
) -> list[Mark]:
    """Marks that are flat already are kept as they are or, in a slice, dropped."""
    projected = []
    for mark in marks:
        names = _PLACES.get(type(mark), ())
        if not names or np.shape(getattr(mark, names[0]))[-1] != dimension:
            projected += [mark] * keep_flat
            continue
        changes = {name: place(_floats(getattr(mark, name))) for name in names}
        if name := _VECTORS.get(type(mark)):
            changes[name] = vector(_floats(getattr(mark, name)))
        if isinstance(mark, Ellipse):
            changes["axes"] = vector(_floats(mark.axes).T).T
        projected.append(replace(mark, **changes))  # type: ignore[arg-type]
    return projected


def _floats(coordinates: Coordinates) -> Array:
    return np.asarray(coordinates, dtype=float)

"""Looking at a box in three dimensions."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.numbers import Array

_DISTANCE = 9.0  # of the eye, where the box reaches from -1 to 1


@frozen
class Camera:
    """In degrees: `turn` about the upright axis, and `tilt` above the floor."""

    turn: float = 32.0
    tilt: float = 22.0

    @staticmethod
    def saved(setting: Any, default: "Camera") -> "Camera":
        """A saved setting may be anything."""
        is_pair = isinstance(setting, list | tuple) and len(setting) == 2
        if is_pair and all(isinstance(v, int | float) and abs(v) < 1e6 for v in setting):
            return Camera(0, 0).moved(*setting)
        return default

    def moved(self, turn: float, tilt: float) -> "Camera":
        return Camera((self.turn + turn) % 360, min(max(self.tilt + tilt, -90.0), 90.0))

    @cached_property
    def axes(self) -> Array:
        """The rows point to the right, up, and at the viewer."""
        turn, tilt = math.radians(self.turn), math.radians(self.tilt)
        ahead = np.array([math.cos(turn), math.sin(turn), 0.0])
        upright = np.array([0.0, 0.0, 1.0])
        return np.array(
            [
                (-ahead[1], ahead[0], 0.0),
                math.cos(tilt) * upright - math.sin(tilt) * ahead,
                math.cos(tilt) * ahead + math.sin(tilt) * upright,
            ]
        )

    @property
    def eye(self) -> Array:
        return _DISTANCE * self.axes[2]

    def project(self, points: Array) -> Array:
        """In perspective. It acts on the last axis."""
        seen = points @ self.axes.T
        return seen[..., :2] * _DISTANCE / np.maximum(_DISTANCE - seen[..., 2:], 1.0)

    def faces_viewer(self, point: Array, normal: Array) -> bool:
        return bool((self.eye - point) @ normal > 0)

    def lighting(self, normals: Array) -> Array:
        """From 0 to 1, under a lamp above the viewer's left shoulder. Either side is lit."""
        lamp = np.array([-0.42, 0.62, 0.66]) @ self.axes
        lengths = np.maximum(np.linalg.norm(normals, axis=-1), 1e-300)
        return np.minimum(np.abs(normals @ lamp) / lengths, 1.0)


@frozen(eq=False)
class Room:
    """A box of the problem's space, and its model, which reaches from -half to half."""

    low: Array
    high: Array
    half: Array

    @cached_property
    def scales(self) -> Array:
        return 2 * self.half / (self.high - self.low)

    def model(self, points: Any) -> Array:
        return (np.asarray(points, dtype=float) - self.low) * self.scales - self.half

    def clip(self, tails: Array, heads: Array, reach: float) -> tuple[Array, Array]:
        """The parts of the model's segments within `reach` times its size (Liang and Barsky)."""
        limit, delta = self.half * reach, heads - tails
        with np.errstate(all="ignore"):
            ends = np.stack([(-limit - tails) / delta, (limit - tails) / delta])
            first = np.maximum(ends.min(axis=0).max(axis=1), 0)[:, None]
            last = np.minimum(ends.max(axis=0).min(axis=1), 1)[:, None]
            kept = (first <= last)[:, 0]
            return (tails + first * delta)[kept], (tails + last * delta)[kept]

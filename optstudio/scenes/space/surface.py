"""The graph of a function of two variables."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from optstudio.display.facets import Facets
from optstudio.display.marks import Mark, Segments
from optstudio.display.viewport import Box, round_step
from optstudio.geometry.camera import Camera, Room
from optstudio.geometry.contours import Grid, choose_levels, level_curves, sample
from optstudio.model.numbers import Array
from optstudio.model.program import Program
from optstudio.scenes.scene import View
from optstudio.scenes.space.base import Look, Space

_CELLS = 56
_WORK = 2_000_000  # array operations for one sampling
_PIECES = 200  # of a line that is laid on the surface
_SIGHT = np.linspace(0.07, 2.9, 28)[:, None, None]  # distances along a line of sight
_MOST_BOUNDARIES = 16


class Surface(Space):
    camera = Camera(300.0, 42.0)

    def __init__(self, program: Program, view: View, box: Box) -> None:
        self.program = program
        tape = program.objective_tape
        side = int(np.clip((_WORK / max(tape.cost, 1)) ** 0.5, 13, _CELLS + 1))
        self._grid = grid = sample(lambda x, y: tape([x, y])[0], box, side, side, tape.cost)
        values = grid.values[np.isfinite(grid.values)]
        values = np.clip(values, -1e150, 1e150) if len(values) else np.zeros(1)
        # Heights are measured from the good end, where the detail is.
        self._best = float(values.max() if program.maximize else values.min())
        usual, median, most = np.quantile(np.abs(values - self._best), [0.08, 0.5, 1.0])
        self._unit = float(usual or most or 1.0)
        self.is_logarithmic = bool(view.get("log height", most > 10 * median > 0))
        self.axis_labels = (*program.variables, "objective")
        heights = self._height(values)
        bottom, top = heights.min(), heights.max()
        margin = 0.03 * (top - bottom) if top - bottom > 1e-11 * abs(top) else max(abs(top), 1.0)
        low, high = [box[0], box[2], bottom - margin], [box[1], box[3], top + margin]
        self.room = Room(np.array(low), np.array(high), np.array([1.03, 1.03, 0.58]))
        self._mesh = self._model(*np.meshgrid(grid.xs, grid.ys), grid.values)

    def _height(self, values: Array) -> Array:
        if not self.is_logarithmic:
            return np.clip(values, -1e150, 1e150)
        return np.arcsinh(np.clip((values - self._best) / self._unit, -1e150, 1e150))

    def _model(self, xs: Array, ys: Array, values: Array) -> Array:
        return self.room.model(np.stack(np.broadcast_arrays(xs, ys, self._height(values)), axis=-1))

    def height_ticks(self) -> Sequence[tuple[float, float]] | None:
        if not self.is_logarithmic:
            return None
        low, high = self.room.low[2], self.room.high[2]
        wanted = self._best + self._unit * np.sinh(np.linspace(low, high, 13))
        values = []
        for before, value, after in zip(wanted[:-2:2], wanted[1::2], wanted[2::2], strict=True):
            step = float(round_step(max(min(value - before, after - value), 1e-300)))
            values.append(round(value / step) * step)
        ticks = [(float(self._height(np.array(value))), value) for value in sorted(set(values))]
        return [(place, value) for place, value in ticks if low <= place <= high]

    def lift(self, points: Array) -> Array:
        xs, ys = points[..., 0], points[..., 1]
        with np.errstate(all="ignore"):
            return self._model(xs, ys, np.asarray(self.program.objective_tape([xs, ys])[0]))

    def lift_line(self, points: Array) -> Array:
        """With more points on the long pieces, so that they follow the surface."""
        size = (self.room.high - self.room.low)[:2]
        lengths = np.nan_to_num(np.abs(np.diff(points, axis=0) / size).max(axis=1), posinf=0)
        lengths = np.minimum(lengths, 2.0)
        density = min(40.0, max(_PIECES - len(points), 20) / max(lengths.sum(), 1e-9))
        counts = np.maximum(np.ceil(lengths * density).astype(int), 1)
        pieces = np.repeat(np.arange(len(counts)), counts)
        shares = (np.arange(len(pieces)) - (counts.cumsum() - counts)[pieces]) / counts[pieces]
        steps = np.where(shares[:, None] > 0, np.diff(points, axis=0)[pieces] * shares[:, None], 0)
        return self.lift(np.vstack([points[pieces] + steps, points[-1:]]))

    def is_hidden(self, points: Array, camera: Camera) -> Array:
        """Whether the line of sight passes from one side of the surface to the other."""
        ways = camera.eye - points
        sight = points + _SIGHT * ways / np.linalg.norm(ways, axis=1, keepdims=True)
        clearance = sight[..., 2] - self._ground(sight[..., :2])
        side = np.where(np.isnan(clearance[0]), 1, np.sign(clearance[0]))
        return np.asarray((clearance * side < -0.01).any(axis=0))

    def _ground(self, places: Array) -> Array:
        """The mesh's height; NaN beside it."""
        heights, cells = self._mesh[..., 2], len(self._mesh) - 1
        shares = np.nan_to_num((places / self.room.half[:2] + 1) / 2 * cells, nan=-1)
        corner = np.clip(shares, 0, cells - 1).astype(int)
        (j, i), (u, v) = np.moveaxis(corner, -1, 0), np.moveaxis(shares - corner, -1, 0)
        near = heights[i, j] * (1 - u) + heights[i, j + 1] * u
        far = heights[i + 1, j] * (1 - u) + heights[i + 1, j + 1] * u
        is_inside = (np.abs(shares - cells / 2) <= cells / 2).all(axis=-1)
        return np.where(is_inside, near * (1 - v) + far * v, np.nan)

    @cached_property
    def _cells(self) -> tuple[Array, Array | None]:
        """The cells on which the function is defined, and which of them are feasible."""
        mesh, program = self._mesh, self.program
        quads = np.stack([mesh[:-1, :-1], mesh[:-1, 1:], mesh[1:, 1:], mesh[1:, :-1]], axis=2)
        defined = np.isfinite(quads).all(axis=(2, 3))
        if not program.constraints:
            return quads[defined], None
        feasible = np.ones(defined.shape, dtype=bool)
        for grid, low, high in self._limits:
            values = grid.values
            middles = (values[:-1, :-1] + values[1:, 1:] + values[1:, :-1] + values[:-1, 1:]) / 4
            feasible &= (low <= middles) & (middles <= high)
        return quads[defined], feasible[defined]

    @cached_property
    def _limits(self) -> list[tuple[Grid, float, float]]:
        """Each bound and each row over the grid, with its two ends."""
        program, grid = self.program, self._grid
        xs, ys = np.meshgrid(grid.xs, grid.ys)
        with np.errstate(all="ignore"):
            bodies = [xs, ys, *program.rows_tape([xs, ys])]
        grids = [Grid(grid.xs, grid.ys, np.broadcast_to(body, xs.shape) + 0.0) for body in bodies]
        lower, upper = [*program.lower, *program.row_lower], [*program.upper, *program.row_upper]
        return list(zip(grids, lower, upper, strict=True))

    def _traced(self, curves: Sequence[Array]) -> Array:
        """Curves of the plane as segments on the mesh, of shape (segments, 2, 3)."""
        pairs = [np.stack([curve[:-1], curve[1:]], axis=1) for curve in curves]
        flat = np.concatenate([np.empty((0, 2, 2)), *pairs])
        places = (flat - self.room.low[:2]) * self.room.scales[:2] - self.room.half[:2]
        segments = np.dstack([places, self._ground(places * (1 - 1e-9))])
        return segments[np.isfinite(segments).all(axis=(1, 2))]

    @cached_property
    def _lines(self) -> tuple[Array, Array]:
        """The level curves with the rim, and the boundaries of the constraints."""
        grid = self._grid
        levels = level_curves(grid, choose_levels(grid.values, self.program.maximize)[1::2])
        plane = np.stack(np.meshgrid(grid.xs, grid.ys), axis=-1)
        rim = [plane[0], plane[-1], plane[:, 0], plane[:, -1]]
        boundaries = [
            curve
            for body, *ends in self._limits[: _MOST_BOUNDARIES + 2]
            for curve in level_curves(body, sorted({end for end in ends if np.isfinite(end)}))
        ]
        return self._traced([*levels, *rim]), self._traced(boundaries)

    def body(self, look: Look) -> list[Mark]:
        camera, (quads, feasible) = look.camera, self._cells
        middles = quads.mean(axis=1)
        # Over a grid, the cell that is farther along the ground can never be the one in front.
        order = np.argsort(-np.linalg.norm(middles[:, :2] - camera.eye[:2], axis=1))
        quads, middles = quads[order], middles[order]
        normals = np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1]).reshape(-1, 3)
        goodness = (1 - self.program.sign * middles[:, 2] / self.room.half[2]) / 2
        is_underside = ((camera.eye - middles) * normals).sum(axis=1) < 0
        shadows = 1 - camera.lighting(normals)
        lights = (1 - 0.13 * shadows) * np.where(is_underside, 0.85, 1)
        in_region = None if feasible is None else feasible[order]
        tones = 0.06 + 0.26 * goodness + 0.36 * shadows
        marks: list[Mark] = [
            Facets(camera.project(quads), tones, lights, in_region=in_region, role="objective")
        ]
        for segments, role in zip(self._lines, ("objective", "plain"), strict=True):
            seen = camera.project(segments[~self.is_hidden(segments.mean(axis=1), camera)])
            marks.append(Segments(seen[:, 0], seen[:, 1], role=role, bold=role == "plain"))  # type: ignore[arg-type]
        return marks

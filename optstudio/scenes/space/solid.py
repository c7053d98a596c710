"""The feasible region of a problem in three variables."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from optstudio.display.facets import Facets
from optstudio.display.marks import (
    Curve,
    Direction,
    Mark,
    Point,
    Points,
    Polygon,
    Segments,
    Text,
)
from optstudio.display.viewport import XY
from optstudio.geometry.camera import Camera, Room
from optstudio.geometry.polytope import (
    EVERYTHING,
    WALL,
    Face,
    HalfSpaces,
    half_spaces,
    polytope,
    section,
    skeleton,
)
from optstudio.language.writing import display_name, write_constraint
from optstudio.model.numbers import Array, show, show_list, show_point
from optstudio.model.polynomial import degree
from optstudio.model.program import Program
from optstudio.scenes.algebraic.base import OBJECTIVE_KEY
from optstudio.scenes.scene import REACH, Handle, View
from optstudio.scenes.space.base import Look, Space, floats

_STRETCH_WITH_EQUAL_SCALES = 3
_MOST_LABELS = 24
_MOST_LATTICE_POINTS = 4000
_MOST_SHEETS = 8


def room_for(program: Program, path: Array) -> Room:
    """It holds the vertices and the path, and shows some of every open edge."""
    spaces = half_spaces(program)
    bones = skeleton(spaces)
    points = bones.vertices if len(bones.vertices) else bones.origins
    if not len(points) or (len(bones.rays) == 0 and not np.ptp(points, axis=0).any()):
        points = np.vstack([points, _landmarks(spaces)])
    if len(path) and not program.is_linear:
        # A far corner of a generous box must not shrink the action to a dot.
        reach = 20 * max(np.ptp(path, axis=0).max(), 0.1)
        points = points[np.abs(points - path[-1]).max(axis=1) <= reach]
    points = np.vstack([points, path])
    points = points[(np.abs(points) < 1e100).all(axis=1)]
    points = points if len(points) else np.zeros((1, 3))
    size = np.ptp(points, axis=0)
    is_real = size > 1e-7 * np.abs(points).max(axis=0) + 1e-12 * size.max()
    size = np.where(is_real, size, size[is_real].max() if is_real.any() else _usual_size(points))
    rays = bones.rays * 0.7 / np.abs(bones.rays / size).max(axis=1, keepdims=True)
    low = points.min(axis=0) + rays.min(axis=0, initial=0)
    high = points.max(axis=0) + rays.max(axis=0, initial=0)
    usual = (
        0.5
        if not len(bones.vertices) and program.constraints
        else 0.03
        if program.is_linear
        else 0.15
    )
    margin = np.where(high - low > size / 2, usual, 0.5) * size
    low, high = low - margin, high + margin
    size = high - low
    is_true_to_scale = size.max() <= _STRETCH_WITH_EQUAL_SCALES * size.min()
    half = size if is_true_to_scale else np.ones(3)
    return Room(low, high, half * 1.65 / np.linalg.norm(half * (0.85, 0.85, 1.25)))


def _usual_size(points: Array) -> float:
    return max(4.0, float(np.abs(points).max()) / 10)


def _landmarks(spaces: HalfSpaces) -> Array:
    """Where the planes meet the axes, for a region that has no extent of its own."""
    planes, axes = np.nonzero(np.abs(spaces.normals) > 1e-3)
    marks = np.eye(3)[axes] * (spaces.offsets[planes] / spaces.normals[planes, axes])[:, None]
    return np.vstack([marks, np.zeros((min(len(marks), 1), 3))])


class Solid(Space):
    def __init__(self, program: Program, view: View, room: Room) -> None:
        self.program, self.room, self.axis_labels = program, room, program.variables
        self._view = view
        self._spaces = half_spaces(program)
        self.polytope = polytope(self._spaces, room.low, room.high)
        self._level: tuple[float, Array] | None = None
        if not program.has_linear_rows:
            self.hint = f"Only the linear constraints are drawn. {self.hint}"
        if self._gradient is not None:
            # Face the side on which the optimum lies.
            across, along, up = -program.sign * self._gradient >= 0
            turn = (32 if along else 302) if across else (122 if along else 212)
            self.camera = Camera(turn, 22 if up else 9)

    def lift(self, points: Array) -> Array:
        return self.room.model(points)

    @cached_property
    def _gradient(self) -> Array | None:
        terms = self.program.objective_terms
        if terms is None or degree(terms) != 1:
            return None
        return np.array([terms.get((name,), 0) for name in self.program.variables], dtype=float)

    def _name(self, owner: int) -> str:
        return "" if owner == WALL else self.program.constraints[owner].name

    def _in_front(self, camera: Camera) -> Array:
        """For each face, whether its outside is turned to the viewer."""
        faces, scales = self.polytope.faces, self.room.scales
        seen = [camera.faces_viewer(self.lift(f.corners[0]), f.normal / scales) for f in faces]
        return np.array(seen, dtype=bool)

    def is_hidden(self, points: Array, camera: Camera) -> Array:
        """Behind the solid, or on its far side. A path through the inside counts as seen."""
        faces = self.polytope.faces
        if len(faces) < 4 or all(face.owner == WALL for face in faces):
            return super().is_hidden(points, camera)
        normals = np.array([face.normal for face in faces]) / self.room.scales
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        offsets = (normals * self.lift(np.array([face.corners[0] for face in faces]))).sum(axis=1)
        room, rates = offsets - points @ normals.T, (camera.eye - points) @ normals.T
        enters = np.where(rates < 0, room / rates, 0).max(axis=1, initial=0)
        leaves = np.where(rates > 0, room / rates, 1).min(axis=1)
        return (leaves > enters + 1e-4) & (room.min(axis=1) < 1e-7)

    def body(self, look: Look) -> list[Mark]:
        shape, camera = self.polytope, look.camera
        if len(shape.vertices) == 1:
            at = camera.project(self.lift(shape.vertices[0]))
            return [Point(at, size=16, role="region"), *self._objective_arrow(camera)]
        if not len(shape.vertices):
            return [*self._sheets(look), *self._objective_arrow(camera)]
        in_front = self._in_front(camera)
        is_wall = np.array([face.owner == WALL for face in shape.faces], dtype=bool)
        is_cut = (shape.touching & is_wall).any(axis=1)
        is_real = (shape.touching & ~is_wall).any(axis=1) | (not shape.faces)
        is_seen = (shape.touching & in_front).any(axis=1) | (not shape.faces)
        edges = self.lift(shape.edges)
        rim, behind, near = (
            camera.project(edges[is_real & chosen])
            for chosen in (is_cut, ~is_cut & ~is_seen, ~is_cut & is_seen)
        )
        real = [
            (f, front) for f, front in zip(shape.faces, in_front, strict=True) if f.owner != WALL
        ]
        size = 6 if len(edges) < 60 else 3
        openings = [face for face in shape.faces if face.owner == WALL and real]
        marks = [
            self._facets([face for face, front in real if not front], camera, 0.22),
            Segments(behind[:, 0], behind[:, 1], role="muted", dashed=True),
            *self._level_plane(look),
            *self._lattice(camera),
            self._facets([face for face, front in real if front], camera, 0.5),
            self._facets(openings, camera, 0.13),
            *self._lit_faces(look),
            Segments(rim[:, 0], rim[:, 1], role="region", dashed=True),
            *(
                Curve(edge, role="plain" if shape.faces else "region", bold=not shape.faces)
                for edge in near
            ),
            Points(near.reshape(-1, 2)[self._is_corner(edges[is_real & ~is_cut & is_seen])], size),
        ]
        # Through an open side the far faces show. The last label has the first claim to room.
        is_open = (is_wall & in_front).sum() > (~is_wall & in_front).sum()
        named = sorted((pair for pair in real if pair[1] or is_open), key=lambda pair: pair[1])
        labels = self._labels([face for face, _ in named], camera)
        return [*marks, *labels, *self._objective_arrow(camera)]

    def _facets(self, faces: Sequence[Face], camera: Camera, opacity: float) -> Mark:
        normals = np.array([face.normal for face in faces]).reshape(-1, 3) / self.room.scales
        lights = camera.lighting(normals)
        outlines = [camera.project(self.lift(face.corners)) for face in faces]
        return Facets(outlines, 1 - 0.75 * lights**2, 0.78 + 0.22 * lights, opacity, role="region")

    def _lit_faces(self, look: Look) -> list[Mark]:
        lit = [
            f for f in self.polytope.faces if f.owner != WALL and self._name(f.owner) in look.lit
        ]
        outlines = (look.camera.project(self.lift(face.corners)) for face in lit)
        return [Polygon(outline, role="model", bold=True) for outline in outlines]

    def _labels(self, faces: Sequence[Face], camera: Camera) -> list[Mark]:
        constraints = self.program.constraints
        return [
            Text(
                camera.project(self.lift(face.corners.mean(axis=0))),
                label=display_name(constraints[face.owner]),
                key=self._name(face.owner),
            )
            for face in (faces if len(faces) <= _MOST_LABELS else ())
        ]

    def _is_corner(self, points: Array) -> Array:
        """Whether vertices of the model are the region's own, not where the room cuts it off."""
        return np.asarray((np.abs(points.reshape(-1, 3)) < self.room.half * (1 - 1e-6)).all(axis=1))

    @cached_property
    def _corners(self) -> Array:
        return self.polytope.vertices[self._is_corner(self.lift(self.polytope.vertices))]

    @cached_property
    def _planes(self) -> list[Face]:
        spaces, room = self._spaces, self.room
        rows = zip(spaces.owners.tolist(), spaces.normals, spaces.offsets, strict=True)
        faces = [Face(k, a, section(EVERYTHING, a, b, room.low, room.high)) for k, a, b in rows]
        return [face for face in faces if len(face.corners)]

    def _sheets(self, look: Look) -> list[Mark]:
        """Of an empty region: the planes that clash, each with an arrow to its allowed side."""
        chosen = [face for face in self._planes if self._name(face.owner) in look.clashing]
        chosen, camera = (chosen or self._planes)[:_MOST_SHEETS], look.camera
        marks: list[Mark] = []
        for series, face in enumerate(chosen):
            corners, constraint = self.lift(face.corners), self.program.constraints[face.owner]
            own = [Polygon(camera.project(corners), bold=constraint.name in look.lit)]
            tail = (corners.mean(axis=0) + corners[0]) / 2
            arrows = [] if constraint.is_equation else self._pointer(tail, -face.normal, camera, 36)
            words = self._labels([face], camera)
            marks += [replace(mark, series=series, key="") for mark in (*own, *arrows, *words)]
        return marks

    def _pointer(
        self, tail: Array, normal: Array, camera: Camera, pixels: float, **style: str
    ) -> list[Mark]:
        """An arrow that stands square on the planes with this normal, however the axes stretch."""
        way = normal / self.room.scales
        way = way / np.linalg.norm(way)
        start, end = camera.project(np.array([tail, tail + way / 100]))
        pixels *= 100 * float(np.linalg.norm(end - start))
        return [Direction(start, end - start, pixels, **style)] if pixels > 4 else []  # type: ignore[arg-type]

    def _objective_arrow(self, camera: Camera) -> list[Mark]:
        if self._gradient is None:
            return []
        uphill, word = (
            -self.program.sign * self._gradient,
            "max" if self.program.maximize else "min",
        )
        corner = self.room.half * np.where(camera.axes[0] + (0, 0, 1) > 0, 1, -1)
        tail = corner + camera.axes[0] * 0.55 - camera.axes[1] * 0.2
        style = {"role": "objective", "label": word, "key": OBJECTIVE_KEY}
        dot = Point(camera.project(tail), size=5, role="objective")
        return [dot, *self._pointer(tail, uphill, camera, 55, **style)]

    def _level_plane(self, look: Look) -> list[Mark]:
        """The feasible points that are as good as the current one."""
        if self._gradient is None or look.at is None or not self._view.get("level plane", True):
            return []
        normal = self._gradient / np.abs(self._gradient).max()
        level = float(normal @ floats(look.at))
        if not abs(level) < 1e100:
            return []
        if self._level is None or self._level[0] != level:
            self._level = level, section(self._spaces, normal, level, self.room.low, self.room.high)
        if not len(corners := self._level[1]):
            return []
        outline = look.camera.project(self.lift(corners))
        return [
            Facets([outline], np.ones(1), np.ones(1), 0.35, role="objective"),
            Polygon(outline, filled=False, role="objective", key=OBJECTIVE_KEY),
        ]

    @cached_property
    def _integer_points(self) -> Array:
        low, high = np.ceil(self.room.low), np.floor(self.room.high)
        if not self.program.integer_mask.all() or np.prod(high - low + 1) > _MOST_LATTICE_POINTS:
            return np.empty((0, 3))
        grid = np.meshgrid(*(np.arange(a, b + 1) for a, b in zip(low, high, strict=True)))
        points = np.stack(grid, axis=-1).reshape(-1, 3)
        return points[self._spaces.contain(points)]

    def _lattice(self, camera: Camera) -> list[Mark]:
        points = self._integer_points
        if not len(points) or not self._view.get("lattice", True):
            return []
        return [Points(camera.project(self.lift(points)), 6 if len(points) < 200 else 3)]

    def handle_at(self, point: XY, look: Look) -> Handle | None:
        camera, constraints = look.camera, self.program.constraints
        corners = camera.project(self.lift(self._corners))
        distances = np.linalg.norm((corners - point) / look.viewport.pixel, axis=1)
        if distances.min(initial=np.inf) <= REACH:
            return self._vertex_handle(int(np.argmin(distances)), corners)
        faces = zip(self.polytope.faces, self._in_front(camera), strict=True)
        for face, _ in sorted(faces, key=lambda pair: not pair[1]):
            spokes = camera.project(self.lift(face.corners)) - point
            turns = (spokes * np.roll(spokes, 1, axis=0)[:, ::-1]) @ (1, -1)
            if face.owner != WALL and ((turns > 0).all() or (turns < 0).all()):
                constraint = constraints[face.owner]
                text = f"{constraint.name}: {write_constraint(constraint)}"
                return Handle(self.hint, (constraint.name,), text)
        return None

    def _vertex_handle(self, number: int, places: Array) -> Handle:
        vertex, spaces, program = self._corners[number], self._spaces, self.program
        noise = 1e-9 * (self.room.high - self.room.low)
        distances = np.abs(spaces.normals @ vertex - spaces.offsets)
        owners = dict.fromkeys(spaces.owners[distances <= np.abs(spaces.normals) @ noise].tolist())
        x = np.array([*map(_simplest, vertex, noise / 1000)], dtype=object)
        tight = show_list(display_name(program.constraints[owner]) for owner in owners)
        value = show(program.value_of(program.objective, x))
        text = f"{show_point(x)}\nobjective {value}\ntight: {tight}"
        ring = Point(places[number], "ring", 15, role="model")
        return Handle(self.hint, tuple(map(self._name, owners)), text, [ring])


def _simplest(value: float, noise: float) -> Fraction | float:
    fraction = Fraction(value).limit_denominator(10_000)
    return fraction if abs(fraction - value) <= noise else value

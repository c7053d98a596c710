"""The intersection of half-spaces in three dimensions: solid, flat, a segment, a point or empty."""

from collections.abc import Sequence

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.numbers import Array
from optstudio.model.polynomial import degree, polynomial
from optstudio.model.problem import per_problem
from optstudio.model.program import Program

WALL = -1
_PARALLEL = 1e-12
_TOLERANCE = 1e-9


@frozen(eq=False)
class HalfSpaces:
    """normals · p ≤ offsets. An owner is a place in Program.constraints, or WALL."""

    normals: Array
    offsets: Array
    owners: Array

    def plus(
        self, rows: Sequence[tuple[Sequence[float] | Array, float]], owner: int
    ) -> "HalfSpaces":
        normals = np.array([normal for normal, _ in rows], dtype=float).reshape(-1, 3)
        return HalfSpaces(
            np.vstack([self.normals, normals]),
            np.append(self.offsets, [offset for _, offset in rows]),
            np.append(self.owners, np.full(len(rows), owner)),
        )

    def within(self, low: Array, high: Array) -> "HalfSpaces":
        walls = [*zip(np.eye(3), high, strict=True), *zip(-np.eye(3), -low, strict=True)]
        return self.plus(walls, WALL)

    def contain(self, points: Array, noise: Array | float = 0.0) -> Array:
        sizes = np.abs(self.normals).T
        slack = _TOLERANCE * (np.abs(self.offsets) + (np.abs(points) + noise) @ sizes)
        return np.asarray((points @ self.normals.T <= self.offsets + slack).all(axis=1))


EVERYTHING = HalfSpaces(np.empty((0, 3)), np.empty(0), np.empty(0, dtype=int))


@per_problem
def half_spaces(program: Program) -> HalfSpaces:
    """The linear constraints of a program in three variables."""
    spaces = EVERYTHING
    for position, constraint in enumerate(program.constraints):
        terms = polynomial(constraint.body)
        if terms is not None and degree(terms) <= 1:
            normal = np.array([terms.get((name,), 0) for name in program.variables], dtype=float)
            ends = ((1, float(constraint.upper)), (-1, float(constraint.lower)))
            rest, size = float(terms.get((), 0)), np.abs(normal).max() or 1.0
            rows = [(s * normal / size, s * (end - rest) / size) for s, end in ends]
            spaces = spaces.plus([row for row in rows if row[1] < np.inf], position)
    return spaces


@frozen(eq=False)
class Skeleton:
    """Edge k is origins[k] + t·directions[k] for first[k] ≤ t ≤ last[k], on planes[k]."""

    planes: Array
    origins: Array
    directions: Array
    first: Array
    last: Array

    @property
    def ends(self) -> Array:
        """Of shape (edges, 2, 3); not finite at an open end."""
        shares = np.stack([self.first, self.last], axis=1)[:, :, None]
        with np.errstate(invalid="ignore"):
            return self.origins[:, None] + shares * self.directions[:, None]

    @property
    def vertices(self) -> Array:
        ends = self.ends.reshape(-1, 3)
        return ends[np.isfinite(ends).all(axis=1)]

    @property
    def rays(self) -> Array:
        ways = self.directions
        return np.vstack([ways[self.last == np.inf], -ways[self.first == -np.inf]])


def skeleton(spaces: HalfSpaces) -> Skeleton:
    """The line of each pair of planes, cut down by all the others."""
    sizes = np.linalg.norm(spaces.normals, axis=1)
    sizes[sizes == 0] = 1
    normals, offsets = spaces.normals / sizes[:, None], spaces.offsets / sizes
    pairs = np.column_stack(np.triu_indices(len(normals), 1))
    ways = np.cross(normals[pairs[:, 0]], normals[pairs[:, 1]]).reshape(-1, 3)
    sines = np.linalg.norm(ways, axis=1, keepdims=True)
    crossing = sines[:, 0] > _PARALLEL
    pairs, sines, ways = pairs[crossing], sines[crossing], ways[crossing] / sines[crossing]
    i, j = pairs.T
    origins = offsets[i, None] * np.cross(normals[j], ways)
    origins = (origins + offsets[j, None] * np.cross(ways, normals[i])) / sines
    rates, room = ways @ normals.T, offsets - origins @ normals.T
    with np.errstate(all="ignore"):
        first = np.where(rates < -_PARALLEL, room / rates, -np.inf).max(axis=1, initial=-np.inf)
        last = np.where(rates > _PARALLEL, room / rates, np.inf).min(axis=1, initial=np.inf)
    # Where rounding has crossed the ends of a single point, that point still passes this test.
    sample = np.clip(0.0, first, last)[:, None]
    noise = 1e-4 * (np.abs(origins).max(axis=1, keepdims=True, initial=0) + np.abs(sample))
    kept = spaces.contain(origins + sample * ways, noise)
    return Skeleton(pairs[kept], origins[kept], ways[kept], first[kept], last[kept])


@frozen(eq=False)
class Face:
    owner: int
    normal: Array  # outwards, of length 1
    corners: Array  # in order round it


@frozen(eq=False)
class Polytope:
    """`touching[k]` says on which faces edge k lies. A flat one has a face for either side."""

    faces: list[Face]
    edges: Array  # (edges, 2, 3)
    touching: Array
    vertices: Array


def polytope(spaces: HalfSpaces, low: Array, high: Array) -> Polytope:
    """The part within a box. Faces that the box makes are owned by WALL."""
    centre, half = (low + high) / 2, (high - low) / 2
    # In the box's own coordinates one tolerance suits all axes.
    unit = HalfSpaces(
        spaces.normals * half, spaces.offsets - spaces.normals @ centre, spaces.owners
    )
    unit = unit.within(-np.ones(3), np.ones(3))
    bones = skeleton(unit)
    points = bones.ends.reshape(-1, 3)
    keys = np.round(points * 1e7 + 0.318).astype(np.int64)  # round numbers avoid the ties
    _, firsts, numbers = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    vertices, ends = points[firsts], np.sort(numbers.reshape(-1, 2), axis=1)
    faces: dict[tuple[bytes, bool], Face] = {}
    members = []
    for plane, owner in enumerate(unit.owners.tolist()):
        on = np.unique(ends[(bones.planes == plane).any(axis=1)])
        normal = unit.normals[plane]
        if (
            len(on) > 2
            and (key := (on.tobytes(), bool(normal @ (1, np.pi, np.e) > 0))) not in faces
        ):
            outwards = normal / half
            ring = vertices[on][_round_order(vertices[on], normal)]
            faces[key] = Face(owner, outwards / np.linalg.norm(outwards), centre + half * ring)
            members.append(np.isin(np.arange(len(vertices)), on))
    edges = np.unique(ends[ends[:, 0] != ends[:, 1]], axis=0)
    on_faces = np.array(members, dtype=bool).reshape(len(faces), len(vertices)).T
    vertices = centre + half * vertices
    return Polytope(list(faces.values()), vertices[edges], on_faces[edges].all(axis=1), vertices)


def _round_order(corners: Array, normal: Array) -> Array:
    spokes = corners - corners.mean(axis=0)
    across = np.cross(normal / np.linalg.norm(normal), spokes[0])
    return np.argsort(np.arctan2(spokes @ across, spokes @ spokes[0]))


def section(spaces: HalfSpaces, normal: Array, offset: float, low: Array, high: Array) -> Array:
    """The corners of the part that lies in a plane; none unless it has an area."""
    cut = polytope(spaces.plus([(normal, offset), (-normal, -offset)], WALL), low, high)
    return cut.faces[0].corners if cut.faces else np.empty((0, 3))


def long_edges(spaces: HalfSpaces) -> Array:
    """Of shape (edges, 2, 3). An endless edge ends far away."""
    bones = skeleton(spaces)
    far = 1000 * (1 + np.abs(bones.vertices).max(initial=0))
    first, last = np.maximum(bones.first, -far), np.minimum(bones.last, far)
    return Skeleton(bones.planes, bones.origins, bones.directions, first, last).ends

"""Places for the nodes of a graph, such that distances in the picture follow those in the graph."""

from functools import lru_cache

import numpy as np

from optstudio.model.numbers import Array

_UNIT = 3.0  # the length of a link
_ASPECT = 2.1  # pictures are wider than high, and labels need the room
_MOST_WIDENING = 2.2
_ROUNDS = 80

Links = tuple[tuple[int, int], ...]
Pins = tuple[tuple[int, tuple[float, float]], ...]


@lru_cache(maxsize=16)
def lay_out(count: int, links: Links, drift: tuple[float, ...], pins: Pins = ()) -> Array:
    """Stress majorization. Nodes with a low `drift` go to the left, and pinned ones stay put."""
    distances = _UNIT * _hops(count, links)
    places = _turned(_relaxed(_principal_places(distances), distances), np.array(drift))
    if not pins:
        width, height = np.ptp(places, axis=0)
        places *= (np.clip(_ASPECT * height / max(width, 1e-9), 1, _MOST_WIDENING), 1)
        return np.round(places - places.min(axis=0), 1) + 0.0
    fixed = np.array([node for node, _ in pins])
    wanted = np.array([place for _, place in pins])
    spreads = [float(points.std(axis=0).max()) for points in (wanted, places[fixed])]
    scale = spreads[0] / spreads[1] if min(spreads) > 0 else 1.0
    places = scale * (places - places[fixed].mean(axis=0)) + wanted.mean(axis=0)
    places[fixed] = wanted
    return _relaxed(places, scale * distances, fixed) if len(pins) > 1 else places


def _hops(count: int, links: Links) -> Array:
    hops = np.full((count, count), np.inf)
    for tail, head in links:
        hops[tail, head] = hops[head, tail] = 1
    np.fill_diagonal(hops, 0)
    for node in range(count):
        hops = np.minimum(hops, hops[:, [node]] + hops[node])
    return np.where(np.isinf(hops), 0.5 * hops[np.isfinite(hops)].max() + 1, hops)


def _principal_places(distances: Array) -> Array:
    """Classical scaling, shaken a little so that nodes with the same neighbours come apart."""
    count = len(distances)
    centring = np.eye(count) - 1 / count
    values, vectors = np.linalg.eigh(-0.5 * centring @ distances**2 @ centring)
    places = np.zeros((count, 2))
    places[:, :count] = (vectors * np.sqrt(np.maximum(values, 0)))[:, ::-1][:, :2]
    angles = 2.4 * np.arange(count)
    return places + 0.1 * _UNIT * np.column_stack([np.cos(angles), np.sin(angles)])


def _relaxed(places: Array, distances: Array, fixed: Array | None = None) -> Array:
    """Each round minimises a quadratic that lies above the stress and touches it."""
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances**2 > 0)
    laplacian = np.diag(weights.sum(axis=1)) - weights
    free = np.ones(len(places), dtype=bool)
    free[[0] if fixed is None else fixed] = False
    inverse = np.linalg.pinv(laplacian[np.ix_(free, free)])
    held = laplacian[np.ix_(free, ~free)] @ places[~free]
    places = places.copy()
    for _ in range(_ROUNDS):
        lengths = np.hypot(*(side[:, None] - side for side in places.T))
        pulls = np.divide(
            weights * distances, lengths, out=np.zeros_like(lengths), where=lengths > 0
        )
        forces = pulls.sum(axis=1)[:, None] * places - pulls @ places
        places[free] = inverse @ (forces[free] - held)
    return places


def _turned(places: Array, drift: Array) -> Array:
    """The drift, or else the longest extent, runs to the right; earlier nodes tend to the top."""
    places = places - places.mean(axis=0)
    way = (drift - drift.mean()) @ places
    if np.hypot(*way) < 1e-6:
        way = np.linalg.eigh(places.T @ places)[1][:, -1]
        way = -way if places[0] @ way > 0 else way
    across, up = way / np.hypot(*way)
    places = places @ np.array([[across, -up], [up, across]])
    return places * (1, -1 if np.arange(len(places)) @ places[:, 1] > 0 else 1)

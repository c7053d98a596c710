"""Random location problems, and their objectives written out independently of the model."""

import numpy as np

TAILWIND = [(2, 0), (1, 1), (-1, 0.5), (0, -1)]
GAUGE = "gauge " + " ".join(map(str, TAILWIND))
DISTANCES = ["l1", "l2", "linf", "l2^2", "lp 3", "lp 1.5", GAUGE]


def text_of(sites, weights=None, distance="l2", objective="sum", locate=1, more=()):
    weights = np.ones(len(sites)) if weights is None else weights
    lines = [f"locate {locate}", f"objective {objective}", f"distance {distance}"]
    rows = np.column_stack([sites, weights]).tolist()
    lines += [f"site ({x!r}, {y!r}) weight {w!r}" for x, y, w in rows]
    return "\n".join([*lines, *more]) + "\n"


def points_line(keyword, points):
    return keyword + "".join(f" ({x!r}, {y!r})" for x, y in np.asarray(points, float).tolist())


def random_sites(random):
    """Often on a small grid, so that repeats, ties, lines and optima on sites are common."""
    count, kind = random.integers(1, 10), random.integers(4)
    sites = random.integers(-4, 5, (count, 2)) * 1.0 if kind else random.normal(0, 3, (count, 2))
    if kind == 1:
        sites[:, 1] = sites[:, 0] * random.integers(-2, 3) + 1
    weights = random.integers(0, 5, count) * 1.0 if random.random() < 0.7 else np.ones(count)
    weights[0] += not weights.any()
    return sites, weights


def lengths(distance, offsets):
    if distance == GAUGE:
        sides = zip(TAILWIND, TAILWIND[1:] + TAILWIND[:1], strict=True)
        return np.max([offsets @ np.linalg.solve(side, [1, 1]) for side in sides], axis=0)
    if distance == "l2^2":
        return (offsets**2).sum(axis=-1)
    return np.linalg.norm(offsets, float(distance.lstrip("lp ")), axis=-1)


def values(points, sites, weights, distance, objective):
    costs = weights * lengths(distance, np.asarray(points, float)[..., None, :] - sites)
    return costs.max(axis=-1) if objective == "max" else costs.sum(axis=-1)


def section_search(function, low, high, rounds=17):
    """The least values of convex functions, by sampling ever narrower intervals side by side."""
    for _ in range(rounds):
        grid = np.linspace(low, high, 11)
        found = function(grid)
        best = found.argmin(axis=0)[None]
        low, high = (np.take_along_axis(grid, np.clip(best + k, 0, 10), 0)[0] for k in (-1, 1))
    return found.min(axis=0)


def least_value(*problem):
    """The least over y is convex in x, so two nested searches find the free optimum."""

    def over_y(xs):
        def at(ys):
            return values(np.stack(np.broadcast_arrays(xs, ys), axis=-1), *problem)

        return section_search(at, np.full(xs.shape, -30.0), np.full(xs.shape, 30.0), 14)

    return float(section_search(over_y, np.array(-30.0), np.array(30.0), 14))

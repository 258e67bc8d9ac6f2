"""Reverse stress: the most plausible move that does a given harm."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import ModelError

# Distances are in standard deviations.
_FARTHEST = 12.0
_FIRST_LOOKS = np.arange(1.0, _FARTHEST + 1)
_STEP_FOR_SLOPE = 1e-4
_TOLERANCE = 1e-7
_LEAST_GAIN = 1e-6

_AROUND_ESTIMATE = np.array([-3e-2, -1e-4, 1e-4, 3e-2])  # as shares of the bracket
_MAIN_COMPONENTS = 4
_RAYS_REFINED = 3
_MOST_TURNS = 25
_SAME_DIRECTION = 0.999  # the cosine at which two rays count as one


def likeliest_move(changes: Floats, margin: Callable[[Floats], Floats]) -> tuple[Floats, float]:
    """The move at which `margin` falls to zero and that is nearest in the Mahalanobis distance of past changes.

    `changes` are (origins, series), each series in any unit. `margin` takes (moves, series) and is positive today.
    Gives the move and its distance, in standard deviations.

    It starts from the steepest direction, from both ends of four main components, and from between those. From the
    best of them it alternates between finding the boundary along a ray and turning the ray to the boundary's normal.
    """
    search = _Search(_root_of_moments(changes), margin)
    starts = search.starts()
    distances = search.reach(starts, tolerance=1e-2)
    best = [ray for ray in np.argsort(distances, kind="stable")[:_RAYS_REFINED] if np.isfinite(distances[ray])]
    if not best:
        raise ModelError(f"no move within {_FARTHEST:g} standard deviations does that.")
    distances, directions = search.refined(starts[best])
    nearest = distances.argmin()
    return distances[nearest] * directions[nearest] @ search.root, float(distances[nearest])


def _root_of_moments(changes: Floats) -> Floats:
    """(components, series): the move of one standard deviation along each principal component.

    Each series is first brought to the same size, or the components of rates would pass for noise beside a price's.
    """
    scales = np.sqrt(np.mean(changes**2, axis=0))
    if not scales.any():
        raise ModelError("nothing has moved in the history.")
    scaled = changes / np.where(scales > 0, scales, 1.0)
    _, sizes, vectors = np.linalg.svd(scaled / np.sqrt(len(changes)), full_matrices=False)
    return np.asarray((sizes[:, None] * vectors)[sizes > 1e-4 * sizes[0]] * scales)


@dataclass(frozen=True, eq=False)
class _Search:
    """Points and directions are in standard deviations of the components. All rays are valued in one batch."""

    root: Floats
    margin: Callable[[Floats], Floats]

    def starts(self) -> Floats:
        """(rays, components), of length 1."""
        axes = np.eye(len(self.root))
        steepest = self.descent(np.zeros_like(axes[:1]))
        main = np.vstack([axes[:_MAIN_COMPONENTS], -axes[:_MAIN_COMPONENTS]])
        rays = _of_unit_length(np.vstack([steepest, main, steepest + main]))
        return np.asarray(rays[rays.any(axis=1)])

    def descent(self, points: Floats) -> Floats:
        """At each of (points, components), the unit direction in which the margin falls fastest."""
        steps = _STEP_FOR_SLOPE * np.eye(len(self.root))
        forward, backward = self._margins(np.stack([points[:, None] + steps, points[:, None] - steps]))
        return _of_unit_length(np.nan_to_num(backward - forward))  # no turn towards a move that has no value

    def reach(self, directions: Floats, tolerance: float = _TOLERANCE, looks: Floats | None = None) -> Floats:
        """(rays,): the distance at which the margin is first seen to be gone; infinite if at none of the `looks`.

        `looks` are (rays, points) rising distances. Each round then looks at the middle of what brackets the boundary,
        and closely around where a straight line puts it. So a smooth margin takes few rounds, and a jump is found too.
        """
        looks = np.tile(_FIRST_LOOKS, (len(directions), 1)) if looks is None else looks
        looks = np.column_stack([np.zeros(len(directions)), looks])
        margins = self._along(directions, looks)
        distances = np.full(len(directions), np.inf)
        rays = np.flatnonzero((margins <= 0).any(axis=1))
        ends, at_ends = _bracket(looks[rays], margins[rays])
        while True:
            distances[rays] = ends[:, 1]
            is_open = ends[:, 1] - ends[:, 0] > tolerance
            if not is_open.any():
                return distances
            rays = rays[is_open]
            ends = ends[is_open]
            at_ends = at_ends[is_open]
            estimate = np.nan_to_num(at_ends[:, :1] / (at_ends[:, :1] - at_ends[:, 1:]), nan=0.25)
            shares = np.column_stack([np.clip(estimate + _AROUND_ESTIMATE, 0, 1), np.full(len(rays), 0.5)])
            inner = ends[:, :1] + np.sort(shares, axis=1) * np.diff(ends, axis=1)
            looks = np.column_stack([ends[:, 0], inner, ends[:, 1]])
            margins = np.column_stack([at_ends[:, 0], self._along(directions[rays], inner), at_ends[:, 1]])
            ends, at_ends = _bracket(looks, margins)

    def refined(self, directions: Floats) -> tuple[Floats, Floats]:
        """The rays' distances and directions, once each is turned to the boundary's normal while that shortens it."""
        directions = directions.copy()
        distances = self.reach(directions)
        turns = np.ones(len(directions))
        rays = np.arange(len(directions))
        for _ in range(_MOST_TURNS):
            normals = self.descent(distances[rays, None] * directions[rays])
            trials = _of_unit_length(directions[rays] + turns[rays, None] * (normals - directions[rays]))
            reached = self.reach(trials, looks=np.outer(distances[rays], [0.5, 0.9, 0.999, 1.001]))
            gains = distances[rays] - reached
            is_shorter = gains > 0
            directions[rays[is_shorter]] = trials[is_shorter]
            distances[rays[is_shorter]] = reached[is_shorter]
            turns[rays[~is_shorter]] /= 2
            is_repeated = np.tril(directions @ directions.T, k=-1).max(axis=1) > _SAME_DIRECTION
            is_outdone = is_repeated[rays] & (distances[rays] > distances.min())
            rays = rays[(np.abs(gains) > _LEAST_GAIN) & (turns[rays] > 0.01) & ~is_outdone]
            if not len(rays):
                break
        return distances, directions

    def _along(self, directions: Floats, distances: Floats) -> Floats:
        """The margins at (rays, points) distances."""
        return self._margins(distances[..., None] * directions[:, None])

    def _margins(self, points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.margin(points.reshape(-1, len(self.root)) @ self.root).reshape(points.shape[:-1])


def _bracket(distances: Floats, margins: Floats) -> tuple[Floats, Floats]:
    """(rays, 2) distances and margins: the first point at which the margin is gone, after the one before it."""
    first_gone = (margins <= 0).argmax(axis=1)
    pair = np.column_stack([np.maximum(first_gone - 1, 0), first_gone])
    return np.take_along_axis(distances, pair, axis=1), np.take_along_axis(margins, pair, axis=1)


def _of_unit_length(vectors: Floats) -> Floats:
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1.0))

"""Reverse stress: the most plausible move that does a given harm."""

from collections.abc import Callable

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import ModelError

_FARTHEST = 12.0  # standard deviations


def likeliest_move(changes: Floats, margin: Callable[[Floats], Floats]) -> tuple[Floats, float]:
    """The move at which `margin` falls to zero and that is nearest in the Mahalanobis distance of past changes.

    `margin` takes (moves, series) and is positive today. Gives the move and its distance, in standard deviations.
    From the steepest direction and from both ends of four main components, it alternates between finding the
    boundary along a ray and turning the ray to the boundary's normal.
    """
    _, sizes, vectors = np.linalg.svd(changes / np.sqrt(len(changes)), full_matrices=False)
    root = (sizes[:, None] * vectors)[sizes > 1e-4 * sizes[0]]
    axes = np.eye(len(root))

    def descent(point: Floats) -> Floats:
        """The unit direction in which the margin falls fastest."""
        values = margin((point + 1e-4 * np.vstack([axes, -axes])) @ root)
        slope = values[len(axes) :] - values[: len(axes)]
        slope[np.isnan(slope)] = 0.0  # no turn towards a move that has no value
        return slope / (np.linalg.norm(slope) or 1.0)

    def reach(direction: Floats) -> float:
        """The distance along a ray at which the margin is gone, by ever finer grids; infinite if it never is."""
        low = 0.0
        high = _FARTHEST
        for _ in range(7):
            grid = np.linspace(low, high, 25)
            with np.errstate(all="ignore"):
                crossed = margin(np.outer(grid[1:], direction) @ root) <= 0
            if not crossed.any():
                return np.inf if high == _FARTHEST else high
            low, high = grid[crossed.argmax() : crossed.argmax() + 2]
        return high

    def refined(distance: float, direction: Floats) -> tuple[float, Floats]:
        """The ray, turned towards the boundary's normal for as long as that shortens it."""
        turn = 1.0
        for _ in range(25):
            trial = direction + turn * (descent(distance * direction) - direction)
            trial = trial / np.linalg.norm(trial)
            shorter = reach(trial)
            if abs(shorter - distance) < 1e-6 or turn < 0.01:
                break
            if shorter < distance:
                distance = shorter
                direction = trial
            else:
                turn /= 2
        return distance, direction

    starts = [descent(0 * axes[0]), *axes[:4], *-axes[:4]]
    rays = sorted(((reach(start), start) for start in starts), key=lambda ray: ray[0])
    nearest = [refined(distance, direction) for distance, direction in rays[:2] if distance < np.inf]
    if not nearest:
        raise ModelError(f"no move within {_FARTHEST:g} standard deviations does that.")
    distance, direction = min(nearest, key=lambda ray: ray[0])
    return distance * direction @ root, float(distance)

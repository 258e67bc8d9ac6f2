"""Kernel regularised least squares with Gaussian and Matern kernels, and its marginal effects (Moudiki, chapter B)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.spatial.distance import cdist

from curvecast._numeric import Floats

Kernel = Literal["gaussian", "matern-3/2", "matern-5/2"]


def similarity(kernel: Kernel, distance: Floats) -> Floats:
    """The kernel at distances in length scales: 1 at no distance, and falling towards 0."""
    if kernel == "gaussian":
        return np.exp(-(distance**2) / 2)
    scaled = distance * np.sqrt(3 if kernel == "matern-3/2" else 5)
    return np.asarray((1 + scaled + (0 if kernel == "matern-3/2" else scaled**2 / 3)) * np.exp(-scaled))


def _slope(kernel: Kernel, distance: Floats) -> Floats:
    """Minus the similarity's derivative, over the distance."""
    if kernel == "gaussian":
        return similarity(kernel, distance)
    if kernel == "matern-3/2":
        return np.asarray(3 * np.exp(-np.sqrt(3) * distance))
    return np.asarray(5 / 3 * (1 + np.sqrt(5) * distance) * np.exp(-np.sqrt(5) * distance))


@dataclass(frozen=True, eq=False)
class KernelSpectrum:
    """The eigendecomposition of the points' similarities, which serves every penalty and every target.

    The kernel's variance is in the penalty.
    """

    kernel: Kernel
    scale: Floats  # one over each input's length scale
    points: Floats  # scaled
    values: Floats
    vectors: Floats

    @classmethod
    def of(cls, kernel: Kernel, inputs: Floats, scale: Floats) -> "KernelSpectrum":
        values, vectors = np.linalg.eigh(similarity(kernel, cdist(inputs * scale, inputs * scale)))
        return cls(kernel, scale, inputs * scale, np.maximum(values, 0.0), vectors)

    def weights(self, targets: Floats, penalties: Floats) -> Floats:
        """(penalties, points, targets): each point's weight in the fit to (points, targets)."""
        return np.asarray(self.vectors @ (self.vectors.T @ targets / (self.values + penalties[:, None])[..., None]))

    def similarities(self, inputs: Floats) -> Floats:
        """(..., points): how alike each of the (..., inputs) cases is to each point."""
        distances = cdist((inputs * self.scale).reshape(-1, len(self.scale)), self.points)
        return similarity(self.kernel, distances).reshape(*inputs.shape[:-1], -1)

    def effects(self, inputs: Floats, weights: Floats) -> Floats:
        """(cases, inputs, targets): the fitted function's derivatives."""
        slopes = _slope(self.kernel, cdist(inputs * self.scale, self.points))
        towards = (
            np.einsum("cp,pi,pt->cit", slopes, self.points, weights, optimize=True)
            - (inputs * self.scale)[..., None] * (slopes @ weights)[:, None]
        )
        return np.asarray(towards * self.scale[:, None])

"""Cardoso and Souloumiac's JADE: whiten, then diagonalise the fourth-order cumulants jointly."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import ModelError

_MOST_SWEEPS = 200
_SETTLED_SINE = 1e-10


def check_full_rank(variances: Floats) -> None:
    """Refuse principal components of which one, with these variances, does not move."""
    if not variances.min() > 1e-14 * variances.max():
        raise ModelError("the factors' changes do not span three directions. Give a longer history that moves.")


def whitening(observations: Floats) -> Floats:
    """JADE's first step: the matrix whose rows turn (cases, size) into uncorrelated series at unit variance."""
    # The order and signs of what `jade` returns follow from these vectors' own, which scikit-learn would change.
    variances, vectors = np.linalg.eigh(np.cov(observations.T, bias=True))
    check_full_rank(variances)
    return np.asarray((vectors / np.sqrt(variances)).T[::-1])


def cumulants(white: Floats) -> Floats:
    """The fourth-order tensor of uncorrelated (cases, components) at unit variance."""
    centred = white - white.mean(axis=0)
    identity = np.eye(white.shape[1])
    pairs = np.einsum("ti,tj->tij", centred, centred)
    gaussian = sum(np.einsum(f"{pairing}->ijkl", identity, identity) for pairing in ("ij,kl", "ik,jl", "il,jk"))
    return np.asarray(np.tensordot(pairs, pairs, (0, 0)) / len(white) - gaussian)


def jade(observations: Floats) -> Floats:
    """The unmixing matrix: `observations @ matrix.T` are as independent as it can make them, at unit variance."""
    return np.asarray(jade_of_each([observations])[0])


def jade_of_each(samples: Sequence[Floats]) -> Floats:
    """The unmixing matrices, (samples, size, size), of many samples of (cases, size), which are rotated together."""
    size = samples[0].shape[1]
    unmixing = np.array([whitening(sample) for sample in samples])
    tensors = np.array([cumulants(sample @ white.T) for sample, white in zip(samples, unmixing, strict=True)])
    matrices = tensors.reshape(len(samples), size * size, size, size)
    unsettled = np.arange(len(samples))
    for _ in range(_MOST_SWEEPS):
        largest_sine = np.zeros(len(unsettled))
        for first, second in combinations(range(size), 2):
            rotation = _givens_rotation(matrices[unsettled], first, second)
            matrices[unsettled] = rotation[:, None] @ matrices[unsettled] @ rotation[:, None].swapaxes(2, 3)
            unmixing[unsettled] = rotation @ unmixing[unsettled]
            largest_sine = np.maximum(largest_sine, np.abs(rotation[:, first, second]))
        unsettled = unsettled[largest_sine >= _SETTLED_SINE]
        if not len(unsettled):
            break
    return unmixing


def _givens_rotation(matrices: Floats, first: int, second: int) -> Floats:
    """For each of (samples, matrices, size, size), the turn in one plane that leaves least off the diagonals."""
    on_diagonal = matrices[..., first, first] - matrices[..., second, second]
    off_diagonal = matrices[..., first, second] + matrices[..., second, first]
    cross = (on_diagonal * off_diagonal).sum(axis=1)
    excess = (on_diagonal**2 - off_diagonal**2).sum(axis=1)
    angle = np.arctan2(2 * cross, excess) / 4
    rotation = np.tile(np.eye(matrices.shape[-1]), (len(matrices), 1, 1))
    rotation[:, first, first] = rotation[:, second, second] = np.cos(angle)
    rotation[:, first, second] = np.sin(angle)
    rotation[:, second, first] = -np.sin(angle)
    return rotation

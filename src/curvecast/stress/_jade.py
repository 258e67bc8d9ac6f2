"""Cardoso and Souloumiac's JADE: whiten, then diagonalise the fourth-order cumulants jointly."""

from itertools import combinations

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import ModelError


def whitening(observations: Floats) -> Floats:
    """The matrix whose rows give the principal components at unit variance, the largest first."""
    values, vectors = np.linalg.eigh(np.cov(observations.T, bias=True))
    if not values[0] > 1e-14 * values[-1]:
        raise ModelError("the factors' changes do not span three directions. Give a longer history that moves.")
    return np.asarray((vectors / np.sqrt(values)).T[::-1])


def cumulants(white: Floats) -> Floats:
    """The fourth-order tensor of uncorrelated (cases, components) at unit variance."""
    centred, same = white - white.mean(axis=0), np.eye(white.shape[1])
    pairs = np.einsum("ti,tj->tij", centred, centred)
    gaussian = sum(np.einsum(f"{pairing}->ijkl", same, same) for pairing in ("ij,kl", "ik,jl", "il,jk"))
    return np.asarray(np.tensordot(pairs, pairs, (0, 0)) / len(white) - gaussian)


def jade(observations: Floats) -> Floats:
    """The unmixing matrix: `observations @ matrix.T` are as independent as it can make them, at unit variance."""
    unmixing, size = whitening(observations), observations.shape[1]
    matrices = cumulants(observations @ unmixing.T).reshape(-1, size, size)
    for _ in range(200):
        largest = 0.0
        for pair in map(list, combinations(range(size), 2)):
            block = matrices[:, pair][:, :, pair]
            on, off = block[:, 0, 0] - block[:, 1, 1], block[:, 0, 1] + block[:, 1, 0]
            angle = (
                np.arctan2(2 * on @ off, on @ on - off @ off) / 4
            )  # the Givens angle that leaves least off the diagonal
            rotation = np.eye(size)
            rotation[np.ix_(pair, pair)] = [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
            matrices, unmixing, largest = (
                rotation @ matrices @ rotation.T,
                rotation @ unmixing,
                max(largest, abs(float(angle))),
            )
        if largest < 1e-10:
            break
    return unmixing

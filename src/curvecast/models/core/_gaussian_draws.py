"""Gaussian draws and marginals."""

from functools import cache

import numpy as np
from scipy.special import ndtri

from curvecast._numeric import Floats

_INTERVALS = 2000  # so that every multiple of 0.05% is a point of the grid


@cache
def _normal_grid() -> Floats:
    inner = ndtri(np.arange(1, _INTERVALS) / _INTERVALS)
    tail = 0.5 / _INTERVALS
    beyond = np.exp(-(ndtri(tail) ** 2) / 2) / np.sqrt(2 * np.pi) / tail  # the mean of the outermost tail
    return np.concatenate([[-beyond], inner, [beyond]])


def normal_marginals(mean: Floats, deviation: Floats) -> Floats:
    """(draws, series) whose sample quantiles are the exact normal ones."""
    return mean + np.multiply.outer(_normal_grid(), deviation)


def covariance_root(covariance: Floats) -> Floats:
    """The symmetric R with R R = covariance. It exists also where series are collinear or constant."""
    values, vectors = np.linalg.eigh(covariance)
    return np.asarray((vectors * np.sqrt(np.maximum(values, 0.0))) @ vectors.T)

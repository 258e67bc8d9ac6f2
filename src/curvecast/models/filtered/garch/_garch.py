"""An autoregression and a GARCH(1,1) for each series' changes, in units of their root mean square."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.models.filtered.garch._filter_kernels import garch_variances
from curvecast.models.filtered.garch._garch_kernels import ESTIMATED, fit_garch

# With a smaller omega, rates that stand still for weeks would drive the variance to nothing.
LEAST_OMEGA = 1e-4
_BACKCAST_WEIGHTS = 0.94 ** np.arange(75)


def lagged(values: Floats, count: int) -> Floats:
    """(count, dates, series): each earlier row, with zeros before the first."""
    padded = np.vstack([np.zeros((count, values.shape[1])), values])
    return np.array([padded[count - lag : -lag] for lag in range(1, count + 1)]).reshape(count, *values.shape)


def backcast(squares: Floats) -> float:
    """A variance to start from: the exponentially weighted mean of the earliest squared residuals."""
    weights = _BACKCAST_WEIGHTS[: len(squares)]
    return float(weights @ squares[: len(weights)] / weights.sum())


def autoregression(changes: Floats, highest: int, by_aic: bool = True) -> Floats:
    """(lags, series) least-squares coefficients without a constant, each series at its own order."""
    past = lagged(changes, highest)[:, highest:].T  # (series, dates, lags)
    now = changes[highest:].T  # (series, dates)
    gram = np.swapaxes(past, 1, 2) @ past + 1e-9 * np.eye(highest)
    moment = np.einsum("sdl,sd->sl", past, now)
    fits = np.zeros((highest + 1, *moment.shape))
    for order in range(1, highest + 1):
        fits[order, :, :order] = np.linalg.solve(gram[:, :order, :order], moment[:, :order, None])[..., 0]
    errors = np.maximum((now**2).sum(axis=1) - (fits * moment).sum(axis=2), 1e-12)
    criterion = now.shape[1] * np.log(errors) + 2 * np.arange(highest + 1)[:, None]
    orders = criterion.argmin(axis=0) if by_aic else np.full(len(now), highest)
    return np.ascontiguousarray(fits[orders, np.arange(len(now))].T[: orders.max()])


@dataclass(frozen=True, eq=False)
class Garch:
    """Each series' autoregression of changes, and the GARCH(1,1) of its residuals."""

    coefficients: Floats  # (lags, series)
    parameters: Floats  # (3, series): omega, alpha, beta
    freedom: Floats  # (series,); infinite for the Gaussian likelihood
    first: Floats  # (series,) variance of the first change

    @classmethod
    def fit(cls, changes: Floats, coefficients: Floats, freedom: float | None) -> "Garch":
        """By maximum likelihood. The degrees of `freedom` are infinite for the Gaussian, and None to be estimated."""
        squares = np.ascontiguousarray(_residuals(changes, coefficients).T ** 2)
        starts = np.array([backcast(row) for row in squares])
        wanted = ESTIMATED if freedom is None else freedom
        fits = [fit_garch(row, start, wanted, LEAST_OMEGA) for row, start in zip(squares, starts, strict=True)]
        omega, alpha, beta, freedoms, _ = np.array(fits).T
        return cls(coefficients, np.array([omega, alpha, beta]), freedoms, omega + (alpha + beta) * starts)

    def filter(self, changes: Floats) -> tuple[Floats, Floats]:
        """The residuals, and their variances with the next one's as one more row."""
        residuals = _residuals(changes, self.coefficients)
        return residuals, garch_variances(residuals, self.first, self.parameters)


def _residuals(changes: Floats, coefficients: Floats) -> Floats:
    return np.ascontiguousarray(changes - np.einsum("lds,ls->ds", lagged(changes, len(coefficients)), coefficients))

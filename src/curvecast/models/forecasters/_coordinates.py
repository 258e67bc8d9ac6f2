"""The few coordinates in which a forecaster works, and the way back to whole curves."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.curves import ShortRateModel
from curvecast.errors import ModelError
from curvecast.factors import nelson_siegel_factors
from curvecast.history import History

_MATURITIES = 200  # at which a function of maturity is sampled


@dataclass(frozen=True, eq=False)
class Space:
    """The coordinates that a forecaster moves on, such as level, slope and curvature. Their values are the `core`.

    core = (states - centre) @ encode, and states = centre + core @ decode + a fitting error.
    """

    names: tuple[str, ...]
    encode: Floats  # (series, coordinates)
    decode: Floats  # (coordinates, series)
    centre: Floats  # (series,)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # that explain the coordinates

    def core(self, states: Floats) -> Floats:
        """(..., coordinates) from (..., series)."""
        return np.asarray((states - self.centre) @ self.encode)

    def states(self, core: Floats) -> Floats:
        """(..., series) from (..., coordinates), without the fitting errors."""
        return np.asarray(self.centre + core @ self.decode)

    def fitting_errors(self, states: Floats) -> Floats:
        """(..., series): what the coordinates miss of these states."""
        return states - self.states(self.core(states))

    @property
    def is_exact(self) -> bool:
        """Whether there are enough coordinates to leave no fitting error."""
        return len(self.decode) >= len(self.encode)


def series_space(history: History) -> Space:
    """Each series as its own coordinate."""
    identity = np.eye(len(history.series))
    return Space(tuple(history.names), identity, identity, np.zeros(len(identity)))


def factor_space(history: History, decay: float, second_decay: float | None = None) -> Space:
    """Each curve's Nelson-Siegel factors, or Svensson's with a second decay."""
    factors = nelson_siegel_factors(history.last(1), decay, second_decay)
    encode = np.linalg.pinv(factors.loadings).T.astype(np.float64)
    return Space(factors.names, encode, factors.loadings.T, factors.centre)


def functional_space(history: History, mean_reversion: float, components: int) -> Space:
    """A constant and principal components of the short-rate curve's levels, as functions of maturity (Moudiki, 2.3).

    With the short rate at the first zero rate, the levels are linear in the zero rates, but for a constant that
    holds the volatility and drops out with the mean.
    """
    identity = np.eye(len(history.series))
    centre = history.states.mean(axis=0)
    names: list[str] = []
    encodes = []
    decodes = []
    shares = []
    for curve in history.curves:
        columns = history.columns_of(curve)
        tenors = history.tenors[columns]
        if len(tenors) < 2:
            raise ModelError(f"{curve} has one tenor, and components need more. Add tenors.")
        to_levels = _to_mean_levels(tenors, mean_reversion)
        spline = _to_maturity_grid(tenors)
        functions = (history.states - centre)[:, columns] @ to_levels @ spline
        count = min(components, len(tenors) - 1, len(history) - 1)
        # The scores' signs show in the report's intercepts, and scikit-learn's PCA would choose others.
        _, sizes, directions = np.linalg.svd(functions, full_matrices=False)
        shapes = directions[:count]
        shares.append(_variance_shares(curve, sizes**2 / (len(history) - 1) / _MATURITIES, count))
        constant = np.full(_MATURITIES, _MATURITIES**-0.5)
        # The components nearly span the constant. Left in it, that part gives huge scores that cancel.
        spanning = np.vstack([constant - constant @ shapes.T @ shapes, shapes])
        encodes.append(identity[:, columns] @ to_levels @ spline @ np.linalg.pinv(spanning, rcond=1e-6))
        decodes.append(spanning @ np.linalg.pinv(to_levels @ spline) @ identity[columns])
        names += [f"{curve} constant", *(f"{curve} component {number + 1}" for number in range(count))]
    others = np.flatnonzero(~history.is_rate)
    names += [history.names[column] for column in others]
    encode = np.hstack([*encodes, identity[:, others]])
    decode = np.vstack([*decodes, identity[others]])
    tables = {"variance_shares": pd.concat(shares, ignore_index=True)} if shares else {}
    return Space(tuple(names), encode, decode, centre, tables)


def _to_mean_levels(tenors: Floats, mean_reversion: float) -> Floats:
    """(tenors, tenors): from zero rates to the levels that the short rate reverts to between the tenors."""
    model = ShortRateModel("hull-white", mean_reversion, 0.0)
    integrals = np.diag(tenors) - np.outer(model.duration(tenors), tenors == tenors[0])
    return np.asarray(np.linalg.solve(model.loadings(tenors, tenors)[:, :-1], integrals).T)


def _to_maturity_grid(tenors: Floats) -> Floats:
    """(tenors, maturities): from values at the tenors to a natural spline on an even grid."""
    from scipy.interpolate import CubicSpline

    spline = CubicSpline(tenors, np.eye(len(tenors)), bc_type="natural")
    return np.asarray(spline(np.linspace(tenors[0], tenors[-1], _MATURITIES)).T)


def _variance_shares(curve: str, variances: Floats, count: int) -> pd.DataFrame:
    """The thesis's table 2.8 for the first `count` components, from the variances of all, averaged over maturities."""
    shares = variances[:count] / (variances.sum() or np.nan)  # a constant curve has no variance to share
    return pd.DataFrame(
        {
            "curve": curve,
            "component": np.arange(1, count + 1),
            "standard_deviation": np.sqrt(variances[:count]),
            "share_of_variance": shares,
            "cumulative_share": shares.cumsum(),
        }
    )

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


@dataclass(frozen=True, eq=False)
class Space:
    """core = (states - centre) @ encode, and states = centre + core @ decode + a fitting error."""

    names: tuple[str, ...]
    encode: Floats
    decode: Floats
    centre: Floats
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # that explain the coordinates

    def core(self, states: Floats) -> Floats:
        return np.asarray((states - self.centre) @ self.encode)

    def states(self, core: Floats) -> Floats:
        return np.asarray(self.centre + core @ self.decode)

    @property
    def is_exact(self) -> bool:
        return len(self.decode) >= len(self.encode)


def series_space(history: History) -> Space:
    same = np.eye(len(history.series))
    return Space(tuple(history.names), same, same, np.zeros(len(same)))


def factor_space(history: History, decay: float, second_decay: float | None = None) -> Space:
    factors = nelson_siegel_factors(history.last(1), decay, second_decay)
    return Space(
        factors.names, np.linalg.pinv(factors.loadings).T.astype(np.float64), factors.loadings.T, factors.centre
    )


def functional_space(history: History, mean_reversion: float, components: int) -> Space:
    """A constant and principal components of the short-rate curve's levels, as functions of maturity (Moudiki, 2.3).

    With the short rate at the first zero rate, the levels are linear in the zero rates, but for a constant that
    holds the volatility and drops out with the mean.
    """
    from scipy.interpolate import CubicSpline

    model, same = ShortRateModel("hull-white", mean_reversion, 0.0), np.eye(len(history.series))
    centre, others = history.states.mean(axis=0), np.flatnonzero(~history.is_rate)
    names, encodes, decodes = list[str](), [], []
    shares = []
    for curve in history.curves:
        columns = history.columns_of(curve)
        tenors = history.tenors[columns]
        if len(tenors) < 2:
            raise ModelError(f"{curve} has one tenor, and components need more. Add tenors.")
        integrals = np.diag(tenors) - np.outer(model.duration(tenors), tenors == tenors[0])
        to_levels = np.linalg.solve(model.loadings(tenors, tenors)[:, :-1], integrals).T
        spline = CubicSpline(tenors, np.eye(len(tenors)), bc_type="natural")(np.linspace(tenors[0], tenors[-1], 200)).T
        functions = (history.states - centre)[:, columns] @ to_levels @ spline
        count = min(components, len(tenors) - 1, len(history) - 1)
        _, sizes, directions = np.linalg.svd(functions, full_matrices=False)
        shapes = directions[:count]
        constant = np.full(200, 200**-0.5)
        shares.append(_variance_shares(curve, sizes**2 / (len(history) - 1) / len(constant), count))
        # The components nearly span the constant. Left in it, that part gives huge scores that cancel.
        basis = np.vstack([constant - constant @ shapes.T @ shapes, shapes])
        encodes.append(same[:, columns] @ to_levels @ spline @ np.linalg.pinv(basis, rcond=1e-6))
        decodes.append(basis @ np.linalg.pinv(to_levels @ spline) @ same[columns])
        names += [f"{curve} constant", *(f"{curve} component {number + 1}" for number in range(count))]
    names += [history.names[column] for column in others]
    encode = np.hstack([*encodes, same[:, others]])
    decode = np.vstack([*decodes, same[others]])
    tables = {"variance_shares": pd.concat(shares, ignore_index=True)} if shares else {}
    return Space(tuple(names), encode, decode, centre, tables)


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

"""Nelson-Siegel and Svensson curves fitted to zero rates, with bounded parameters."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.curves._curve import Curve
from curvecast.curves._fitted import FittedCurve
from curvecast.curves.bootstraps._log_linear import bootstrap
from curvecast.curves.quotes._quotes import Quotes
from curvecast.curves.smooth._nelson_siegel import loadings
from curvecast.curves.smooth._svensson_kernel import fit_rows
from curvecast.errors import InputError
from curvecast.schemas import CurveSettings

_LOG_DECAYS = np.linspace(np.log(1 / 30), np.log(10), 24)  # time constants from 30 years to five weeks
_PARAMETERS = ("level", "slope", "curvature", "second_curvature", "decay", "second_decay")
_RIDGE = 1e-8  # a factor of 10% costs as much as a miss of 0.1 bp


@dataclass(frozen=True, eq=False)
class SvenssonCurve(Curve):
    """A smooth fit to the zero rates at its nodes."""

    parameters: Floats  # (..., 6): four factors and two decays; Nelson-Siegel's fourth factor is zero
    nodes: Floats = field(default_factory=lambda: np.empty(0))
    node_zeros: Floats = field(default_factory=lambda: np.empty(0))  # (..., nodes): what it was fitted to
    factors: int = 4
    decays: Sequence[float] = ()  # the user's; none where they are fitted
    bonds: Ints | int = 1  # (nodes,): how often each node counts in the fit

    def log_discount(self, tenors: Floats) -> Floats:
        shapes = loadings(tenors, self.parameters[..., 4], self.parameters[..., 5])
        return np.asarray(-tenors * np.einsum("...tf,...f->...t", shapes, self.parameters[..., :4]))

    def refitted(self, shifts: Floats) -> "SvenssonCurve":
        """The fit to the same nodes, once their zero rates have changed by (..., nodes) shifts."""
        zeros = self.node_zeros + shifts
        fits = _fit_bonds(self.nodes, zeros, self.bonds, self.factors, self.decays)
        return replace(self, parameters=fits.reshape(*zeros.shape[:-1], -1), node_zeros=zeros)


def svensson_parameters(tenors: Floats, zeros: Floats, factors: int = 4, decays: Sequence[float] = ()) -> Floats:
    """Each date's least-squares fit: four factors and two decays, of the shape (dates, 6).

    `zeros` are continuous zero rates of the shape (dates, tenors), and may have gaps. Three `factors` give
    Nelson-Siegel, and four Svensson. `decays` are per year; without them they are fitted too. A date with fewer
    rates than factors gives NaN.
    """
    if len(decays) not in (0, factors - 2):
        raise InputError("curve.decays: give one for nelson-siegel and two for svensson, or none to have them fitted.")
    if decays:
        first_log_decays = np.log(decays[:1])
        second_log_decays = np.log(decays[-1:])
    else:
        first_log_decays = _LOG_DECAYS
        second_log_decays = _LOG_DECAYS if factors == 4 else _LOG_DECAYS[:1]  # Nelson-Siegel has no use for it
    rows = np.ascontiguousarray(np.atleast_2d(zeros), dtype=np.float64)
    tenors = np.ascontiguousarray(tenors, dtype=np.float64)
    if rows.shape[-1] != tenors.size:
        raise InputError(
            f"svensson_parameters, zeros: a row has {rows.shape[-1]} rates for {tenors.size} tenors. "
            "Give dates down and tenors across."
        )
    return fit_rows(tenors, rows, first_log_decays, second_log_decays, factors, _RIDGE)


def _fit_bonds(tenors: Floats, zeros: Floats, bonds: Ints | int, factors: int, decays: Sequence[float]) -> Floats:
    """The fit in which each rate counts once for each of the bonds whose mean it is, as their own rates would."""
    return svensson_parameters(np.repeat(tenors, bonds), np.repeat(zeros, bonds, axis=-1), factors, decays)


def fit_svensson(quotes: Quotes, settings: CurveSettings) -> FittedCurve:
    """The Svensson or Nelson-Siegel curve that comes closest to the quotes' bootstrapped zero rates."""
    factors = 4 if settings.method == "svensson" else 3
    if len(quotes.tenors) < factors:
        raise InputError(
            f"{settings.method} needs {factors} quotes, and has {len(quotes.tenors)}. Choose another method."
        )
    zeros = bootstrap(quotes).zeros
    bonds = np.array([instrument.bonds for instrument in quotes.instruments])
    fit = _fit_bonds(quotes.tenors, zeros, bonds, factors, settings.decays)[0]
    parameters = dict(zip(_PARAMETERS, fit.tolist(), strict=True))
    if factors == 3:
        del parameters["second_curvature"], parameters["second_decay"]
    return FittedCurve(SvenssonCurve(fit, quotes.tenors, zeros, factors, settings.decays, bonds), parameters)

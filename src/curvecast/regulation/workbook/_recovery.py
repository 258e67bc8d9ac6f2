"""The quotes behind a published curve, which lists neither them nor their tenors."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from curvecast._numeric import Floats
from curvecast.curves import Curve, Quotes, ShiftedCurve, bootstrap, smith_wilson

# Rates are printed to 0.1 bp. A least-squares fit may miss one by a little more than half of that.
WORKBOOK_ROUNDING = 0.051e-4
TOLERANCE = 0.08e-4

# Tenors that EIOPA has found liquid for swaps, sparsest first. Each is cut at the last liquid point.
_USUAL_TENORS = (
    (*range(1, 11), 12, 15, 20, 25, 30, 40, 50),
    (*range(1, 14), 15, 20, 25, 30, 40, 50),
    (*range(1, 16), 20, 25, 30, 40, 50),
)

Convention = tuple[str, str]  # an instrument's kind of quote, and its compounding
ZERO_COUPON: Convention = ("zero", "annual")


@dataclass(frozen=True, eq=False)
class Workbook:
    """One currency's curve in EIOPA's workbook, with the parameters printed above it. Rates are decimals."""

    rates: Quotes  # annually compounded zero rates, net of the CRA
    ufr: float
    llp: float
    cra: float
    alpha: float
    convention: Convention
    smith_wilson: bool  # otherwise the 2027 rules built it

    def miss(self, curve: Curve) -> float:
        """The largest distance between the curve's rates and the published ones."""
        return float(np.abs(curve.annual(self.rates.tenors) - self.rates.rates).max())


def recover_quotes(workbook: Workbook, stated_tenors: Sequence[float] = ()) -> Quotes:
    """The quotes up to the last liquid point, gross of the CRA, that come closest to the published rates.

    Unless they are stated, the tenors are the first usual set that reproduces the rates within their rounding,
    or else as few as do.
    """
    fit = _Fit(workbook)
    net = fit.implied(sorted(stated_tenors), workbook.convention) if stated_tenors else _liquid_quotes(fit)
    return fit.refined(net).less(-workbook.cra)


def continued(liquid: Quotes, market: Curve, tenors: Floats, basis: float) -> Quotes:
    """The quotes, and more at the longer `tenors`, on the market's forwards plus a continuous `basis`."""
    if not len(tenors):
        return liquid
    last = liquid.instruments[-1]
    extended = Quotes(
        liquid.instruments + tuple(replace(last, tenor=float(tenor)) for tenor in tenors),
        np.append(liquid.rates, np.zeros(len(tenors))),
    )
    inside = bootstrap(liquid)
    nodes = np.append(last.tenor, tenors)
    market_logs = market.log_discount(nodes)
    logs = inside.log_discount(nodes[:1]) + market_logs - market_logs[0] - basis * (nodes - last.tenor)
    times = extended.times
    joined = np.where(times <= last.tenor, inside.log_discount(times), np.interp(times, nodes, logs))
    curve = ShiftedCurve(inside, times, -joined / times - inside.zero(times))
    return replace(extended, rates=np.append(liquid.rates, extended.implied(curve)[len(liquid.rates) :]))


def forward_basis(liquid: Quotes, market: Curve) -> float:
    """By how much the quotes' continuous forward exceeds the market's between their last two tenors."""
    ends = np.append(0.0, liquid.tenors)[-2:]
    gap = market.log_discount(ends) - bootstrap(liquid).log_discount(ends)
    return float((gap[1] - gap[0]) / (ends[1] - ends[0]))


class _Fit:
    """The published rates that the liquid quotes determine: all under Smith-Wilson, else those up to the LLP."""

    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        liquid = workbook.rates.up_to(workbook.llp)
        self.target = workbook.rates if workbook.smith_wilson else liquid
        self.through_every_year = self.curve(liquid)

    def curve(self, net: Quotes) -> Curve:
        if self.workbook.smith_wilson:
            return smith_wilson(net, self.workbook.ufr, self.workbook.alpha)
        return bootstrap(net)

    def implied(self, tenors: Sequence[float], convention: Convention) -> Quotes:
        blank = Quotes.of(np.array(tenors), np.zeros(len(tenors)), *convention)
        return replace(blank, rates=blank.implied(self.through_every_year))

    def errors(self, net: Quotes) -> Floats:
        return np.asarray(self.curve(net).annual(self.target.tenors) - self.target.rates)

    def refined(self, net: Quotes) -> Quotes:
        """One Gauss-Newton step. It is enough, as the quotes start within the rounding of the answer."""
        step = 1e-6
        errors = self.errors(net)
        bumped = replace(net, rates=net.rates + step * np.eye(len(net.rates)))
        slopes = (self.errors(bumped) - errors).T / step
        return replace(net, rates=net.rates - np.linalg.lstsq(slopes, errors)[0])

    def miss(self, net: Quotes) -> float:
        return float(np.abs(self.errors(self.refined(net))).max())


def _liquid_quotes(fit: _Fit) -> Quotes:
    llp = fit.workbook.llp
    for usual in _USUAL_TENORS:
        quotes = fit.implied([*(tenor for tenor in usual if tenor < llp), llp], fit.workbook.convention)
        if fit.miss(quotes) <= TOLERANCE:
            return quotes
    every_year = [*np.arange(1.0, llp), llp]
    conventions = dict.fromkeys([fit.workbook.convention, ZERO_COUPON])
    candidates = [_thinned(fit, fit.implied(every_year, convention)) for convention in conventions]
    return min(candidates, key=lambda quotes: len(quotes.rates))


def _thinned(fit: _Fit, quotes: Quotes) -> Quotes:
    """Drop, one by one, the tenor that is missed least, for as long as the rest reproduce the rates."""
    while len(quotes.rates) > 1:
        # A quote that adds nothing lies on the curve through the others.
        others = [quotes.where(quotes.tenors != tenor) for tenor in quotes.tenors[:-1]]
        others.sort(key=lambda fewer: float(np.abs(fit.errors(fewer)).max()))
        fewer = next((fewer for fewer in others[:3] if fit.miss(fewer) <= TOLERANCE), None)
        if fewer is None:
            break
        quotes = fewer
    return quotes


def matching_basis(workbook: Workbook, curve_at: Callable[[float], Curve]) -> float:
    """The basis beyond the last liquid point at which a curve's long end comes closest to the published one."""

    def errors(basis_points: Floats) -> Floats:
        rates = curve_at(float(basis_points[0]) / 1e4).annual(workbook.rates.tenors)
        return np.asarray(1e4 * (rates - workbook.rates.rates))

    return float(least_squares(errors, [1.0], diff_step=1e-4).x[0]) / 1e4

"""Quotes beyond the last liquid point, which the 2027 rules use and no workbook shows.

They are taken to follow another curve's forwards, at a constant distance: the basis, continuously compounded.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve, Quotes, ShiftedCurve, bootstrap
from curvecast.regulation.workbook._workbook import Workbook


def with_longer_quotes(liquid: Quotes, market: Curve, tenors: Floats, basis: float) -> Quotes:
    """The `liquid` quotes, and more of their last one's kind at the longer `tenors`.

    From the last liquid tenor on, their forwards are the `market` curve's plus the `basis`.
    """
    if not len(tenors):
        return liquid
    last = liquid.instruments[-1]
    longer_instruments = tuple(replace(last, tenor=float(tenor)) for tenor in tenors)
    unpriced = Quotes(liquid.instruments + longer_instruments, np.append(liquid.rates, np.zeros(len(tenors))))
    nodes = np.append(last.tenor, tenors)
    curve = _joined_curve(bootstrap(liquid), market, nodes, basis, unpriced.times)
    longer_rates = unpriced.implied(curve)[len(liquid.rates) :]
    return replace(unpriced, rates=np.append(liquid.rates, longer_rates))


def _joined_curve(liquid: Curve, market: Curve, nodes: Floats, basis: float, times: Floats) -> Curve:
    """At `times`: the liquid curve up to the first node, then between nodes the market's forward plus the basis."""
    joint = nodes[0]
    market_logs = market.log_discount(nodes)
    logs_at_nodes = liquid.log_discount(nodes[:1]) + market_logs - market_logs[0] - basis * (nodes - joint)
    logs = np.where(times <= joint, liquid.log_discount(times), np.interp(times, nodes, logs_at_nodes))
    zeros = -logs / times
    return ShiftedCurve(liquid, times, zeros - liquid.zero(times))


def forward_basis(liquid: Quotes, market: Curve) -> float:
    """By how much the quotes' continuous forward exceeds the market's between their last two tenors."""
    last_two = np.append(0.0, liquid.tenors)[-2:]
    log_gaps = market.log_discount(last_two) - bootstrap(liquid).log_discount(last_two)
    return float((log_gaps[1] - log_gaps[0]) / (last_two[1] - last_two[0]))


def matching_basis(workbook: Workbook, curve_at: Callable[[float], Curve]) -> float:
    """The basis at which a curve's long end comes closest to the published one. `curve_at` builds it for a basis."""
    from scipy.optimize import least_squares

    def errors_in_basis_points(basis_points: Floats) -> Floats:
        curve = curve_at(float(basis_points[0]) / 1e4)
        return np.asarray(1e4 * (curve.annual(workbook.rates.tenors) - workbook.rates.rates))

    fit = least_squares(errors_in_basis_points, [1.0], diff_step=1e-4)
    return float(fit.x[0]) / 1e4

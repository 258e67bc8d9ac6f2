"""A market curve after its quoted rates have moved: the curve that its own method gives on the moved market."""

from dataclasses import replace

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves._arguments import check_curve, check_quotes
from curvecast.curves._curve import Curve, ShiftedCurve, interpolate
from curvecast.curves.bootstraps._interpolated import REPRICED, LinearCurve
from curvecast.curves.bootstraps._log_linear import LogLinearCurve, bootstrap
from curvecast.curves.quotes._quotes import Quotes
from curvecast.curves.short_rate._model import ShortRateCurve
from curvecast.curves.smooth._svensson import SvenssonCurve


def curve_nodes(curve: Curve) -> Floats:
    """The tenors at which a market curve is tied to its quotes; none for any other curve."""
    if isinstance(curve, LogLinearCurve | LinearCurve | SvenssonCurve):
        return curve.nodes
    return curve.knots if isinstance(curve, ShortRateCurve) else np.empty(0)


def moved_curve(curve: Curve, tenors: Floats, shifts: Floats) -> Curve:
    """The curve once its continuous zero rates have changed by `shifts`, (tenors,) or (scenarios, tenors).

    The change is read off at the curve's own nodes, and between and beyond them the curve's method decides, as it
    would on a day with those quotes. A curve that was not built from quotes is shifted at every tenor.
    """
    check_curve("moved_curve, curve", curve)
    nodes = curve_nodes(curve)
    if not len(nodes):
        return ShiftedCurve(curve, tenors, shifts)
    at_nodes = interpolate(nodes, tenors, shifts)
    if isinstance(curve, LogLinearCurve | LinearCurve):
        return replace(curve, zeros=curve.zeros + at_nodes)
    assert isinstance(curve, ShortRateCurve | SvenssonCurve)
    return curve.refitted(at_nodes)


def moved_quotes(quotes: Quotes, curve: Curve, tenors: Floats, shifts: Floats) -> Quotes:
    """Quotes that follow a curve, after that curve's zero rates have changed by `shifts`.

    Quotes that the curve does not reprice, such as the swaps behind EIOPA's workbook or those under a smooth fit,
    take the shifts on their own bootstrap.
    """
    check_quotes("moved_quotes, quotes", quotes)
    check_curve("moved_quotes, curve", curve)
    is_repriced = np.abs(quotes.implied(curve) - quotes.rates).max() <= REPRICED
    if not is_repriced or quotes.tenors[-1] > curve_nodes(curve).max(initial=0.0):
        curve = bootstrap(quotes)
    return quotes.moved(curve, moved_curve(curve, tenors, shifts))

"""A market curve after its quoted rates have moved: the curve that its own method gives on the moved market."""

from dataclasses import dataclass, replace

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves._bootstrap import LogLinearCurve
from curvecast.curves._curve import Curve, ShiftedCurve, interpolate
from curvecast.curves._interpolated import LinearCurve
from curvecast.curves._quotes import Quotes
from curvecast.curves._short_rate import ShortRateCurve
from curvecast.curves._svensson import SvenssonCurve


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

    A quote beyond the curve's last node takes the shift itself. The curve only continues its last forward there,
    which would magnify any twist between its last two nodes.
    """
    nodes = curve_nodes(curve)
    # A smooth fit does not reprice the quotes, and must not smooth their move either.
    exact = LogLinearCurve(nodes, curve.zero(nodes)) if isinstance(curve, SvenssonCurve) and len(nodes) else curve
    after = moved_curve(exact, tenors, shifts)
    if len(nodes) and quotes.tenors[-1] > nodes[-1]:
        after = _Joined(after, ShiftedCurve(exact, tenors, shifts), float(nodes[-1]))
    return quotes.moved(exact, after)


@dataclass(frozen=True, eq=False)
class _Joined(Curve):
    """One curve up to a tenor, and another beyond it."""

    inner: Curve
    outer: Curve
    tenor: float

    def log_discount(self, tenors: Floats) -> Floats:
        return np.where(tenors <= self.tenor, self.inner.log_discount(tenors), self.outer.log_discount(tenors))

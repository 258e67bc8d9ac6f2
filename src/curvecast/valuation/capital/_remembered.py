"""Curves that work out each tenor once, for the many lots and groups of bonds that pay on the same dates."""

from dataclasses import replace

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.market import MarketState
from curvecast.regulation import RegulatoryCurves


class RememberedCurve(Curve):
    """A curve that keeps what it was asked. It is meant for one valuation, in one thread."""

    def __init__(self, curve: Curve) -> None:
        self._curve = curve
        self._tenors = np.empty(0)
        self._logs = np.empty(0)  # (tenors, ...), so that a tenor's scenarios lie together

    def log_discount(self, tenors: Floats) -> Floats:
        if not len(tenors):
            return self._curve.log_discount(tenors)
        new = np.setdiff1d(tenors, self._tenors)
        if len(new):
            logs = self._curve.log_discount(new).T
            self._logs = np.concatenate([self._logs, logs]) if len(self._tenors) else np.ascontiguousarray(logs)
            self._tenors = np.concatenate([self._tenors, new])
        order = np.argsort(self._tenors)
        return np.ascontiguousarray(self._logs[order[np.searchsorted(self._tenors, tenors, sorter=order)]].T)


def remembering(market: MarketState) -> MarketState:
    """The same market with such curves, in every currency. It is for valuing and shocking, not for scenarios."""
    regulatory = market.regulatory
    return replace(
        market,
        curves={name: RememberedCurve(curve) for name, curve in market.curves.items()},
        given_curves=RegulatoryCurves(RememberedCurve(regulatory.basic), RememberedCurve(regulatory.liability)),
        foreign={code: remembering(own) for code, own in market.foreign.items()},
    )

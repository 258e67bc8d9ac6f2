"""One currency's curve as EIOPA publishes it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from curvecast.curves import Curve, Quotes
from curvecast.regulation.regimes._rulebook import Rulebook
from curvecast.regulation.regimes._smith_wilson import SmithWilsonRegime

# Rates are printed to 0.1 bp. A least-squares fit may miss one by a little more than half of that.
WORKBOOK_ROUNDING = 0.051e-4


class Convention(NamedTuple):
    """The kind of instrument that EIOPA built a curve from."""

    quote: str  # "swap" or "zero"
    compounding: str  # of a swap, how often it pays


@dataclass(frozen=True, eq=False)
class Workbook:
    """One currency's curve in EIOPA's workbook, with the parameters printed above it. Rates are decimals."""

    rates: Quotes  # annually compounded zero rates, net of the CRA
    ufr: float
    llp: float
    cra: float
    alpha: float
    convention: Convention
    rulebook: Rulebook  # under which EIOPA built it

    @property
    def is_smith_wilson(self) -> bool:
        """Whether all its rates lie on one Smith-Wilson curve."""
        return self.rulebook.curve_rules is SmithWilsonRegime

    def miss(self, curve: Curve) -> float:
        """The largest distance between the curve's rates and the published ones, as a decimal."""
        return float(np.abs(curve.annual(self.rates.tenors) - self.rates.rates).max())

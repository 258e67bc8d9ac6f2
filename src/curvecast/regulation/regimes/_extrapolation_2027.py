"""The curve of the 2027 rules: from the last liquid forward rate (LLFR) towards the ultimate one."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve, Quotes
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.regulation._parameters import Parameters

Weights = tuple[tuple[float, float], ...]  # (tenor, weight), by rising tenor from the first smoothing point on

# From EIOPA's demonstration workbook of May 2026. They are its example for the euro, and not official.
_EXAMPLE_WEIGHTS = {20.0: 0.33, 25.0: 0.12, 30.0: 0.48, 40.0: 0.04, 50.0: 0.03}
_PLACE = "regulation.llfr_weights"


@dataclass(frozen=True, eq=False)
class ExtrapolatedCurve(Curve):
    """The liquid curve up to the first smoothing point, and beyond it forwards that fade from the LLFR to the UFR.

    At h years beyond the point the instantaneous forward is w + (LLFR - w) exp(-alpha h), where w is the ultimate
    forward. All rates are continuous.
    """

    liquid: Curve
    smoothing_point: float
    llfr: Floats  # one, or one for each scenario
    ultimate_forward: float
    alpha: float
    adjustment: float = 0.0  # the volatility adjustment, on the forwards up to the smoothing point

    def log_discount(self, tenors: Floats) -> Floats:
        liquid_years = np.minimum(tenors, self.smoothing_point)
        years_beyond = np.maximum(tenors - self.smoothing_point, 0.0)
        # All longer tenors ask the liquid curve for the same point, which is worth asking once in a large batch.
        distinct_years, index = np.unique(liquid_years, return_inverse=True)
        liquid_part = self.liquid.log_discount(distinct_years)[..., index] - self.adjustment * liquid_years
        faded_years = -np.expm1(-self.alpha * years_beyond) / self.alpha
        excess_over_ultimate = np.multiply.outer(self.llfr - self.ultimate_forward, faded_years)
        return np.asarray(liquid_part - self.ultimate_forward * years_beyond - excess_over_ultimate)


def llfr_weights(quotes: Quotes, parameters: Parameters) -> tuple[Weights, tuple[Finding, ...]]:
    """The weights of the forwards in the LLFR: the user's, or else assumed ones with a warning.

    The last liquid point of the parameters is the first smoothing point, and must be a quoted tenor.
    """
    smoothing_point = parameters.llp
    quoted = set(quotes.tenors[quotes.tenors >= smoothing_point].tolist())
    if parameters.llfr_weights:
        return _given_weights(dict(parameters.llfr_weights), quoted, smoothing_point), ()
    if len(quoted) == 1:
        return ((smoothing_point, 1.0),), ()
    if smoothing_point == min(_EXAMPLE_WEIGHTS) and parameters.currency in (None, "EUR"):
        assumed = {tenor: weight for tenor, weight in _EXAMPLE_WEIGHTS.items() if tenor in quoted}
        assumption = "the euro's example values from EIOPA's demonstration workbook are used"
        if assumed != _EXAMPLE_WEIGHTS:
            assumption += ", rescaled to the quoted tenors"
    else:
        assumed = {smoothing_point: 1.0}
        assumption = f"all the weight is put on {smoothing_point:g} years"
    total = sum(assumed.values())
    weights = tuple((tenor, assumed[tenor] / total) for tenor in sorted(assumed))
    message = (
        f"the 2027 rules' weights for extending the curve are not established; {assumption}. "
        "Set EIOPA's when they are published."
    )
    return weights, (Finding("warning", "not established", _PLACE, message),)


def _given_weights(given: dict[float, float], quoted: set[float], smoothing_point: float) -> Weights:
    are_quoted = given.keys() <= quoted
    if not are_quoted or abs(sum(given.values()) - 1) > 1e-6:
        raise InputError(
            f"{_PLACE}: they must add up to 1, over quoted tenors from {smoothing_point:g} years on. Correct them."
        )
    return tuple(sorted(({smoothing_point: 0.0} | given).items()))

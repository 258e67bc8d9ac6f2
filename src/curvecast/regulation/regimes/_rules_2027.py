"""Solvency II from 30 January 2027, as amended by Delegated Regulation 2026/269.

It is built from two transcriptions and EIOPA's demonstration workbook; the legal text was not seen.
"""

from dataclasses import dataclass, replace
from datetime import date
from typing import ClassVar

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import AnnualRateCurve, Curve, LogLinearCurve, Quotes, bootstrap, bootstrap_zeros
from curvecast.findings import Finding
from curvecast.regulation._parameters import SETTING, Parameters
from curvecast.regulation._risk_margin import CostOfCapital
from curvecast.regulation.regimes._extrapolation_2027 import ExtrapolatedCurve, Weights, llfr_weights
from curvecast.regulation.regimes._regime import (
    SAME_TENOR,
    Direction,
    Regime,
    RegulatoryCurves,
    check_direction,
    with_quoted_llp,
)
from curvecast.regulation.regimes._rulebook import Rulebook
from curvecast.regulation.regimes._shocks_2027 import UFR_SHOCK, floored, shocked_rates
from curvecast.schemas import format_tenor

_FIRST_DAY = date(2027, 1, 30)
_ALPHA = 0.11
_PHASE_IN_YEARS = 5
_FIRST_AND_LASTING_ALPHA = (0.2, _ALPHA)
_KRONAS_FIRST_AND_LASTING_ALPHA = (0.7, 0.4)
_KRONAS_SOURCE = "the package solvency2 0.5.0, the only source"
_SOURCE = "Delegated Regulation 2026/269, from transcriptions"


@dataclass(frozen=True)
class Regime2027(Regime):
    """A bootstrap up to the first smoothing point, extrapolated from the last liquid forward rate (LLFR).

    The LLFR is a weighted mean of the forward into that point and of those from it to each longer quote. A shock
    applies to the bootstrapped rates, and the curve is then extrapolated anew. The first smoothing point is
    `parameters.llp`.
    """

    name: ClassVar[str] = "solvency2-2027"
    weights: Weights = ()  # of the forwards in the LLFR; the first is the smoothing point's
    previous: float = 0.0  # the tenor at which the forward into the smoothing point starts
    llfr: float = 0.0  # on the valuation date, continuously compounded

    @classmethod
    def calibrate(cls, quotes: Quotes, parameters: Parameters) -> "Regime2027":
        """The rules on one day's quotes, with the legal alpha unless the parameters give another."""
        used = with_quoted_llp(_with_alpha(parameters), quotes)
        weights, weight_findings = llfr_weights(quotes, used)
        used = used.with_findings([*_smoothing_point_findings(used), *weight_findings])
        regime = cls(used, weights, previous=_start_of_last_forward(quotes, used))
        return replace(regime, llfr=float(regime.last_liquid_forward(regime.liquid(quotes))))

    def later(self, years: int) -> "Regime2027":
        used = self.parameters
        if not used.phase_in or used.as_of is None or used.is_setting("alpha"):
            return self
        return replace(self, parameters=replace(used, alpha=_legal_alpha(used, used.as_of.year + years)))

    def curves(self, quotes: Quotes) -> RegulatoryCurves:
        return self._extrapolated(self.liquid(quotes), self.parameters.ufr)

    def shocked(self, quotes: Quotes, direction: Direction) -> RegulatoryCurves:
        """The liquid rates and the UFR are shocked first. The floor comes last, after the volatility adjustment."""
        liquid = self.shocked_liquid(quotes, direction)
        if direction == "up":
            return self._extrapolated(liquid, self.parameters.ufr + UFR_SHOCK)
        curves = self._extrapolated(liquid, self.parameters.ufr - UFR_SHOCK)
        return RegulatoryCurves(_floored_curve(curves.basic), _floored_curve(curves.liability))

    def liquid(self, quotes: Quotes) -> Curve:
        """The bootstrap of the quotes less the CRA, as far as the last liquid forward rate needs them."""
        longest_tenor = max(tenor for tenor, _ in self.weights)
        risk_free_quotes = quotes.up_to(longest_tenor).less(self.parameters.cra)
        if risk_free_quotes.rates.ndim == 1:
            return bootstrap(risk_free_quotes)
        zeros, _ = bootstrap_zeros(risk_free_quotes)  # NaN for a scenario that has no solution
        return LogLinearCurve(risk_free_quotes.tenors, zeros)

    def shocked_liquid(self, quotes: Quotes, direction: Direction) -> Curve:
        """The liquid curve after the shock, before the floor."""
        check_direction(direction)
        liquid = self.liquid(quotes)
        return AnnualRateCurve(lambda tenors: shocked_rates(tenors, liquid.annual(tenors), direction))

    def last_liquid_forward(self, liquid: Curve) -> Floats:
        """The LLFR of a liquid curve, continuously compounded: one, or one for each scenario."""
        tenors, weights = np.array(self.weights).T
        smoothing_point = tenors[0]
        # Each forward runs between the smoothing point and one other tenor, which for the first lies before it.
        other_ends = np.append(self.previous, tenors[1:])
        log_discounts = liquid.log_discount(np.append(smoothing_point, other_ends))
        forwards = (log_discounts[..., :1] - log_discounts[..., 1:]) / (other_ends - smoothing_point)
        return np.asarray(forwards @ weights)

    def described(self) -> list[tuple[str, float, str]]:
        source = SETTING if self.parameters.llfr_weights else "not established"
        weights = [(f"weight_{format_tenor(tenor)}", weight, source) for tenor, weight in self.weights]
        own = [row for row in super().described() if row[0] != "convergence"]  # that is Smith-Wilson's
        return [*own, ("llfr", self.llfr, "computed"), *weights]

    def shocked_parameters(self, quotes: Quotes, direction: Direction) -> dict[str, float]:
        return {"llfr": float(self.last_liquid_forward(self.shocked_liquid(quotes, direction)))}

    @staticmethod
    def shock(tenors: Floats, rates: Floats, direction: Direction) -> Floats:
        """Annually compounded zero `rates` of the shape (..., tenors), after the shock and the floor."""
        check_direction(direction)
        shocked = shocked_rates(tenors, rates, direction)
        return shocked if direction == "up" else floored(tenors, shocked)

    def _extrapolated(self, liquid: Curve, ufr: float) -> RegulatoryCurves:
        basic = ExtrapolatedCurve(
            liquid,
            smoothing_point=self.parameters.llp,
            llfr=self.last_liquid_forward(liquid),
            ultimate_forward=float(np.log1p(ufr)),
            alpha=self.parameters.alpha or _ALPHA,
        )
        # The adjustment lifts forwards up to the smoothing point, so of those in the LLFR it lifts only the first.
        adjustment = float(np.log1p(self.parameters.va))
        _, first_weight = self.weights[0]
        liability = replace(basic, llfr=basic.llfr + first_weight * adjustment, adjustment=adjustment)
        return RegulatoryCurves(basic, liability)


RULES_2027 = Rulebook(
    name=Regime2027.name,
    title="2027 rules",
    in_force_from=_FIRST_DAY,
    curve_rules=Regime2027,
    uses_longer_quotes=True,
    cost_of_capital=CostOfCapital(rate=0.0475, taper=0.96, least_weight=0.5),
)


def _with_alpha(parameters: Parameters) -> Parameters:
    if parameters.alpha:
        return parameters.with_sources({"alpha": SETTING})
    year = (parameters.as_of or _FIRST_DAY).year
    source = _KRONAS_SOURCE if parameters.currency == "SEK" else _SOURCE
    return replace(parameters, alpha=_legal_alpha(parameters, year)).with_sources({"alpha": source})


def _legal_alpha(parameters: Parameters, year: int) -> float:
    """The lasting alpha, to which an approved phase-in falls in equal yearly steps from its first in 2027."""
    first, lasting = _KRONAS_FIRST_AND_LASTING_ALPHA if parameters.currency == "SEK" else _FIRST_AND_LASTING_ALPHA
    if not parameters.phase_in:
        return lasting
    return round(float(np.interp(year - _FIRST_DAY.year, [0, _PHASE_IN_YEARS], [first, lasting])), 6)


def _smoothing_point_findings(parameters: Parameters) -> list[Finding]:
    if parameters.currency in (None, "EUR") or parameters.is_setting("llp"):
        return []
    message = (
        f"the {parameters.currency} first smoothing point of the 2027 rules is not established; {parameters.llp:g} "
        "years, from today's last liquid point, is used."
    )
    return [Finding("warning", "not established", "regulation.llp", message)]


def _start_of_last_forward(quotes: Quotes, parameters: Parameters) -> float:
    """The tenor at which the forward into the smoothing point starts.

    EIOPA's workbook takes the quote before that point. Its documentation reportedly takes the year before.
    """
    smoothing_point = parameters.llp
    if parameters.llfr_from == "previous-year":
        return max(smoothing_point - 1, 0.0)
    shorter_tenors = quotes.tenors[quotes.tenors < smoothing_point - SAME_TENOR]
    return float(shorter_tenors.max(initial=0.0))


def _floored_curve(curve: Curve) -> Curve:
    return AnnualRateCurve(lambda tenors: floored(tenors, curve.annual(tenors)))

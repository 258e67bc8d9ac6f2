"""Solvency II from 30 January 2027: extrapolation from the last liquid forward rate."""

from dataclasses import dataclass, replace
from datetime import date
from typing import ClassVar

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import AnnualRateCurve, Curve, LogLinearCurve, Quotes, bootstrap, bootstrap_zeros
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.regulation._correlations import market_correlations
from curvecast.regulation._parameters import Parameters
from curvecast.regulation._risk_margin import CostOfCapital
from curvecast.regulation.regimes._regime import Direction, Regime, RegulatoryCurves, last_liquid_quote
from curvecast.regulation.regimes._rulebook import Rulebook
from curvecast.regulation.regimes._shocks_2027 import floored, shocked_rates
from curvecast.schemas import format_tenor

_ALPHA = 0.11
_PHASE_IN = {2027: 0.2, 2028: 0.182, 2029: 0.164, 2030: 0.146, 2031: 0.128}
_EXAMPLE_WEIGHTS = {20.0: 0.33, 25.0: 0.12, 30.0: 0.48, 40.0: 0.04, 50.0: 0.03}
_UFR_SHOCK = 0.0015
_SOURCE = "Delegated Regulation 2026/269, from transcriptions"


@dataclass(frozen=True, eq=False)
class _Extrapolated(Curve):
    liquid: Curve
    point: float
    llfr: Floats  # one, or one per scenario
    ultimate_forward: float
    alpha: float
    spread: float  # on the forwards up to the point

    def log_discount(self, tenors: Floats) -> Floats:
        inside, beyond = np.minimum(tenors, self.point), np.maximum(tenors - self.point, 0.0)
        fading = np.multiply.outer(self.llfr - self.ultimate_forward, -np.expm1(-self.alpha * beyond) / self.alpha)
        distinct, position = np.unique(inside, return_inverse=True)
        return np.asarray(
            self.liquid.log_discount(distinct)[..., position]
            - self.spread * inside
            - self.ultimate_forward * beyond
            - fading
        )


@dataclass(frozen=True)
class Regime2027(Regime):
    name: ClassVar[str] = "solvency2-2027"
    weights: tuple[tuple[float, float], ...] = ()  # (tenor, weight), from the first smoothing point on
    previous: float = 0.0  # where the forward into that point starts
    llfr: float = 0.0  # on the valuation date

    @classmethod
    def calibrate(cls, quotes: Quotes, parameters: Parameters) -> "Regime2027":
        point, findings = last_liquid_quote(quotes, parameters.llp)
        year = max(parameters.as_of.year, 2027) if parameters.as_of else 2027
        alpha = parameters.alpha or (_PHASE_IN.get(year, _ALPHA) if parameters.phase_in else _ALPHA)
        sources = dict(parameters.sources, alpha="setting" if parameters.alpha else _SOURCE)
        if findings:
            sources["llp"] = "the longest liquid quote"
        if parameters.currency not in (None, "EUR") and sources.get("llp") != "setting":
            message = (
                f"the {parameters.currency} first smoothing point of the 2027 rules is not established; {point:g} "
                "years, from today's last liquid point, is used."
            )
            findings += (Finding("warning", "not established", "regulation.llp", message),)
        weights, noted = _weights(quotes, point, parameters)
        used = replace(
            parameters,
            llp=point,
            alpha=alpha,
            sources=tuple(sources.items()),
            findings=parameters.findings + findings + noted,
        )
        shorter = np.append(0.0, quotes.tenors[quotes.tenors < point - 1e-9])
        regime = cls(
            used, weights, max(point - 1, 0.0) if parameters.llfr_from == "previous-year" else float(shorter[-1])
        )
        return replace(regime, llfr=float(regime.last_liquid_forward(regime.liquid(quotes))))

    def later(self, years: int) -> "Regime2027":
        used = self.parameters
        if not (used.phase_in and used.as_of) or dict(used.sources)["alpha"] == "setting":
            return self
        return replace(self, parameters=replace(used, alpha=_PHASE_IN.get(max(used.as_of.year + years, 2027), _ALPHA)))

    def liquid(self, quotes: Quotes) -> Curve:
        """The bootstrap of the quotes less the CRA, as far as the last liquid forward rate needs them."""
        adjusted = quotes.up_to(self.weights[-1][0]).less(self.parameters.cra)
        if adjusted.rates.ndim == 1:
            return bootstrap(adjusted)
        zeros, _ = bootstrap_zeros(adjusted)  # NaN for a scenario that has no solution
        return LogLinearCurve(adjusted.tenors, zeros)

    def last_liquid_forward(self, liquid: Curve) -> Floats:
        tenors, weights = np.array(self.weights).T
        others = np.append(self.previous, tenors[1:])
        logs = liquid.log_discount(np.append(tenors[0], others))
        return np.asarray((logs[..., :1] - logs[..., 1:]) / (others - tenors[0]) @ weights)

    def curves(self, quotes: Quotes) -> RegulatoryCurves:
        return self._extrapolate(self.liquid(quotes), self.parameters.ufr)

    def shocked(self, quotes: Quotes, direction: Direction) -> RegulatoryCurves:
        ufr = self.parameters.ufr + (_UFR_SHOCK if direction == "up" else -_UFR_SHOCK)
        curves = self._extrapolate(self.shocked_liquid(quotes, direction), ufr)
        return curves if direction == "up" else RegulatoryCurves(*map(_floored, curves))

    def shocked_liquid(self, quotes: Quotes, direction: Direction) -> Curve:
        liquid = self.liquid(quotes)
        return AnnualRateCurve(lambda tenors: shocked_rates(tenors, liquid.annual(tenors), direction))

    def described(self) -> list[tuple[str, float, str]]:
        source = "setting" if self.parameters.llfr_weights else "not established"
        weights = [(f"weight_{format_tenor(tenor)}", weight, source) for tenor, weight in self.weights]
        return [*super().described(), ("llfr", self.llfr, "computed"), *weights]

    @staticmethod
    def shock(tenors: Floats, rates: Floats, direction: Direction) -> Floats:
        shocked = shocked_rates(tenors, rates, direction)
        return shocked if direction == "up" else floored(tenors, shocked)

    def _extrapolate(self, liquid: Curve, ufr: float) -> RegulatoryCurves:
        used, llfr, spread = self.parameters, self.last_liquid_forward(liquid), float(np.log1p(self.parameters.va))
        basic = _Extrapolated(liquid, used.llp, llfr, float(np.log1p(ufr)), used.alpha or _ALPHA, 0.0)
        return RegulatoryCurves(basic, replace(basic, llfr=llfr + self.weights[0][1] * spread, spread=spread))


RULES_2027 = Rulebook(
    name=Regime2027.name,
    title="2027 rules",
    in_force_from=date(2027, 1, 30),
    curve_rules=Regime2027,
    cost_of_capital=CostOfCapital(rate=0.0475, taper=0.96, least_weight=0.5),
    market_correlations=market_correlations(falling_rates_with_spread=0.25),
)


def _floored(curve: Curve) -> Curve:
    return AnnualRateCurve(lambda tenors: floored(tenors, curve.annual(tenors)))


def _weights(
    quotes: Quotes, point: float, parameters: Parameters
) -> tuple[tuple[tuple[float, float], ...], tuple[Finding, ...]]:
    quoted, place = set(quotes.tenors[quotes.tenors >= point].tolist()), "regulation.llfr_weights"
    if given := dict(parameters.llfr_weights):
        if given.keys() - quoted or abs(sum(given.values()) - 1) > 1e-6:
            raise InputError(
                f"{place}: they must add up to 1, over quoted tenors from {point:g} years on. Correct them."
            )
        return tuple(sorted(({point: 0.0} | given).items())), ()
    if len(quoted) == 1:
        return ((point, 1.0),), ()
    if point == 20 and parameters.currency in (None, "EUR"):
        kept = {tenor: weight for tenor, weight in _EXAMPLE_WEIGHTS.items() if tenor in quoted}
        how = "the euro's example values from EIOPA's demonstration workbook are used"
        how += "" if kept == _EXAMPLE_WEIGHTS else ", rescaled to the quoted tenors"
    else:
        kept, how = {point: 1.0}, f"all the weight is put on {point:g} years"
    message = f"the 2027 rules' weights are not established; {how}. Set EIOPA's when they are published."
    return tuple((tenor, weight / sum(kept.values())) for tenor, weight in kept.items()), (
        Finding("warning", "not established", place, message),
    )

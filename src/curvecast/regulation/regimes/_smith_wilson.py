"""Solvency II until 29 January 2027: Smith-Wilson, and the shocks of Delegated Regulation 2015/35."""

from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import ClassVar

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import AnnualRateCurve, Curve, Quotes, move_like, smith_wilson
from curvecast.regulation._correlations import market_correlations
from curvecast.regulation._parameters import Parameters
from curvecast.regulation._risk_margin import CostOfCapital
from curvecast.regulation.regimes._regime import Direction, Regime, RegulatoryCurves, last_liquid_quote
from curvecast.regulation.regimes._rulebook import Rulebook

# Articles 166 and 167, in percent.
_YEARS = np.array([*range(1, 21), 90])
_UP = np.array([70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, 20])
_DOWN = np.array([75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, 20])


@dataclass(frozen=True)
class SmithWilsonRegime(Regime):
    name: ClassVar[str] = "smith-wilson"
    va_alpha: float | None = None  # EIOPA searches alpha again once the adjustment is added
    searches_alpha: bool = False  # anew for any quotes; otherwise the two alphas are fixed

    @classmethod
    def calibrate(cls, quotes: Quotes, parameters: Parameters) -> "SmithWilsonRegime":
        llp, findings = last_liquid_quote(quotes, parameters.llp)
        basic = smith_wilson(quotes.up_to(llp).less(parameters.cra), parameters.ufr, parameters.alpha)
        sources = dict(parameters.sources, alpha="setting" if parameters.alpha else "searched")
        if findings:
            sources["llp"] = "the longest liquid quote"
        findings = parameters.findings + findings
        used = replace(parameters, llp=llp, alpha=float(basic.alpha), sources=tuple(sources.items()), findings=findings)
        va_alpha = None
        if used.va:
            va_alpha = float(smith_wilson(_adjusted_zeros(basic, used), used.ufr, parameters.alpha).alpha)
        return cls(used, va_alpha, searches_alpha=not parameters.alpha)

    def curves(self, quotes: Quotes) -> RegulatoryCurves:
        used = self.parameters
        alpha = None if self.searches_alpha else used.alpha
        basic = smith_wilson(quotes.up_to(used.llp).less(used.cra), used.ufr, alpha)
        if not used.va:
            return RegulatoryCurves(basic, basic)
        va_alpha = None if self.searches_alpha else self.va_alpha
        return RegulatoryCurves(basic, smith_wilson(_adjusted_zeros(basic, used), used.ufr, va_alpha))

    def shocked(self, quotes: Quotes, direction: Direction) -> RegulatoryCurves:
        return self.shocked_from(quotes, self.curves(quotes), direction)

    def shocked_from(self, quotes: Quotes, unshocked: RegulatoryCurves, direction: Direction) -> RegulatoryCurves:
        basic, liability = unshocked
        shocked = AnnualRateCurve(partial(_shocked_rates, basic, direction))
        return RegulatoryCurves(shocked, shocked if liability is basic else move_like(liability, basic, shocked))

    def described(self) -> list[tuple[str, float, str]]:
        source = dict(self.parameters.sources)["alpha"]
        return super().described() + ([("va_alpha", self.va_alpha, source)] if self.va_alpha else [])

    @staticmethod
    def shock(tenors: Floats, rates: Floats, direction: Direction) -> Floats:
        """Annually compounded rates after the shock."""
        if direction == "up":
            return np.asarray(rates + np.maximum(0.01, np.interp(tenors, _YEARS, _UP) / 100 * np.abs(rates)))
        return np.asarray(rates - np.interp(tenors, _YEARS, _DOWN) / 100 * np.maximum(rates, 0.0))


SMITH_WILSON_RULES = Rulebook(
    name=SmithWilsonRegime.name,
    title="Smith-Wilson rules",
    in_force_from=date(2016, 1, 1),
    curve_rules=SmithWilsonRegime,
    cost_of_capital=CostOfCapital(rate=0.06),
    market_correlations=market_correlations(falling_rates_with_spread=0.5),
)


def _shocked_rates(basic: Curve, direction: Direction, tenors: Floats) -> Floats:
    return SmithWilsonRegime.shock(tenors, basic.annual(tenors), direction)


def _adjusted_zeros(basic: Curve, parameters: Parameters) -> Quotes:
    years = np.unique(np.append(np.arange(1.0, parameters.llp), parameters.llp))
    return Quotes.of(years, basic.annual(years) + parameters.va, "zero", "annual")

"""Solvency II until 29 January 2027: Smith-Wilson, and the shocks of Delegated Regulation 2015/35."""

from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import ClassVar

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import AnnualRateCurve, Curve, Quotes, SmithWilsonCurve, move_like, smith_wilson
from curvecast.regulation._parameters import SETTING, Parameters
from curvecast.regulation._risk_margin import CostOfCapital
from curvecast.regulation.regimes._regime import Direction, Regime, RegulatoryCurves, check_direction, with_quoted_llp
from curvecast.regulation.regimes._rulebook import Rulebook

# The relative shocks of articles 166 and 167, in percent. They are linear between these tenors and flat outside.
_TENORS = np.array([*range(1, 21), 90])
_UP = np.array([70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, 20])
_DOWN = np.array([75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, 20])
_LEAST_RISE = 0.01


@dataclass(frozen=True)
class SmithWilsonRegime(Regime):
    """EIOPA's Smith-Wilson curve through the quotes up to the last liquid point, less the credit risk adjustment.

    The shocks apply to the finished curve at every maturity, with no new extrapolation.
    """

    name: ClassVar[str] = "smith-wilson"
    va_alpha: float | None = None  # EIOPA searches alpha again once the volatility adjustment is added
    searches_alpha: bool = False  # anew for any quotes; otherwise the two alphas are fixed

    @classmethod
    def calibrate(cls, quotes: Quotes, parameters: Parameters) -> "SmithWilsonRegime":
        """The rules on one day's quotes, with alpha searched as EIOPA does unless the parameters give it."""
        given_alpha = parameters.alpha
        used = with_quoted_llp(parameters.with_sources({"alpha": SETTING if given_alpha else "searched"}), quotes)
        basic = _basic_curve(quotes, used, given_alpha)
        va_alpha = float(_adjusted_curve(basic, used, given_alpha).alpha) if used.va else None
        return cls(replace(used, alpha=float(basic.alpha)), va_alpha, searches_alpha=not given_alpha)

    def curves(self, quotes: Quotes) -> RegulatoryCurves:
        alpha = None if self.searches_alpha else self.parameters.alpha
        basic = _basic_curve(quotes, self.parameters, alpha)
        if not self.parameters.va:
            return RegulatoryCurves(basic, liability=basic)
        va_alpha = None if self.searches_alpha else self.va_alpha or alpha
        return RegulatoryCurves(basic, liability=_adjusted_curve(basic, self.parameters, va_alpha))

    def shocked(self, quotes: Quotes, direction: Direction) -> RegulatoryCurves:
        return SmithWilsonRegime.shocked_from(self, quotes, self.curves(quotes), direction)

    def shocked_from(self, quotes: Quotes, unshocked: RegulatoryCurves, direction: Direction) -> RegulatoryCurves:
        check_direction(direction)
        shocked = AnnualRateCurve(partial(_shocked_rates, unshocked.basic, direction))
        if unshocked.liability is unshocked.basic:
            return RegulatoryCurves(shocked, liability=shocked)
        # The volatility adjustment is not shocked: the two curves keep their gap at each maturity.
        return RegulatoryCurves(shocked, liability=move_like(unshocked.liability, unshocked.basic, shocked))

    def described(self) -> list[tuple[str, float, str]]:
        rows = super().described()
        if self.va_alpha:
            rows.append(("va_alpha", self.va_alpha, dict(self.parameters.sources)["alpha"]))
        return rows

    @staticmethod
    def shock(tenors: Floats, rates: Floats, direction: Direction) -> Floats:
        """Annually compounded zero `rates` of the shape (..., tenors), after the shock.

        A rate rises by at least one percentage point (article 166). A negative rate does not fall (article 167).
        """
        check_direction(direction)
        if direction == "up":
            share = np.interp(tenors, _TENORS, _UP) / 100
            return np.asarray(rates + np.maximum(_LEAST_RISE, share * np.abs(rates)))
        share = np.interp(tenors, _TENORS, _DOWN) / 100
        return np.asarray(rates - share * np.maximum(rates, 0.0))


SMITH_WILSON_RULES = Rulebook(
    name=SmithWilsonRegime.name,
    title="Smith-Wilson rules",
    in_force_from=date(2016, 1, 1),
    curve_rules=SmithWilsonRegime,
    uses_longer_quotes=False,
    cost_of_capital=CostOfCapital(rate=0.06),
)


def _basic_curve(quotes: Quotes, parameters: Parameters, alpha: float | None) -> SmithWilsonCurve:
    risk_free_quotes = quotes.up_to(parameters.llp).less(parameters.cra)
    return smith_wilson(risk_free_quotes, parameters.ufr, alpha, parameters.convergence)


def _adjusted_curve(basic: Curve, parameters: Parameters, alpha: float | None) -> SmithWilsonCurve:
    """The curve through the basic zero rates plus the volatility adjustment, at whole years up to the LLP."""
    years = np.unique(np.append(np.arange(1.0, parameters.llp), parameters.llp))
    zero_bonds = Quotes.of(years, basic.annual(years) + parameters.va, "zero", "annual")
    return smith_wilson(zero_bonds, parameters.ufr, alpha, parameters.convergence)


def _shocked_rates(basic: Curve, direction: Direction, tenors: Floats) -> Floats:
    return SmithWilsonRegime.shock(tenors, basic.annual(tenors), direction)

"""Released names of `curvecast.regulation`."""

from dataclasses import dataclass
from datetime import date

from curvecast._numeric import Floats
from curvecast._released import offer
from curvecast.curves import Curve, Quotes, ShiftedCurve, bootstrap, move_like
from curvecast.regulation import RULEBOOKS, Direction, Regime, RegulatoryCurves, StandardFormula, rulebook, rulebook_on
from curvecast.schemas import SolvencySettings

__all__ = ["REGIMES", "PublishedCurve", "capital_requirement", "regime_on", "risk_margin"]

REGIMES = {name: rules.curve_rules for name, rules in RULEBOOKS.items()}


def capital_requirement(
    up_loss: Floats, down_loss: Floats, regime: str, settings: SolvencySettings
) -> tuple[Floats, Floats]:
    """The interest-rate charge, and the whole requirement."""
    return StandardFormula(rulebook(regime), settings).requirement(up_loss, down_loss)


def risk_margin(requirements: Floats, basic: Curve, regime: str) -> Floats:
    """The cost of holding (..., years) requirements from today on."""
    return rulebook(regime).risk_margin(requirements, basic)


def regime_on(day: date) -> str:
    """The name of the rules in force."""
    return rulebook_on(day).name


@dataclass(frozen=True)
class PublishedCurve(Regime):
    """EIOPA's own curve in place of one rebuilt from quotes. It moves as the market's quotes do."""

    rules: Regime  # calibrated to the published rates, from which the CRA is gone already
    published: Quotes
    today: Quotes  # the market's

    def curves(self, quotes: Quotes) -> RegulatoryCurves:
        return self._anchored(self.rules.curves(self._moved(quotes)))

    def shocked(self, quotes: Quotes, direction: Direction) -> RegulatoryCurves:
        return self._anchored(self.rules.shocked(self._moved(quotes), direction))

    def described(self) -> list[tuple[str, float, str]]:
        return self.rules.described()

    def _moved(self, quotes: Quotes) -> Quotes:
        liquid = self.published.up_to(max(self.today.tenors[-1], self.parameters.llp, 50.0))
        # Beyond the market's last quote its change in the zero rate holds; that in its last forward would be magnified.
        before = bootstrap(self.today)
        tenors = self.today.tenors
        shifts = bootstrap(quotes).zero(tenors) - before.zero(tenors)
        return liquid.moved(before, ShiftedCurve(before, tenors, shifts))

    def _anchored(self, curves: RegulatoryCurves) -> RegulatoryCurves:
        exact: Curve = bootstrap(self.published)
        rebuilt = self.rules.curves(self.published).basic
        return RegulatoryCurves(*(move_like(curve, rebuilt, exact) for curve in curves))


offer(__name__)

"""One regime's law, as one object."""

from dataclasses import dataclass, field
from datetime import date

from curvecast._numeric import Floats
from curvecast.curves import Curve, Quotes
from curvecast.regulation._parameters import Parameters
from curvecast.regulation._risk_margin import CostOfCapital
from curvecast.regulation.regimes._regime import CurveRules, Direction, Regime


@dataclass(frozen=True)
class Rulebook:
    """The law of one regime: how it builds and shocks the curve, and prices capital.

    It holds no market data. `calibrate` applies it to one day's quotes.
    """

    name: str  # in settings and in result tables
    title: str  # in a report
    in_force_from: date
    curve_rules: CurveRules = field(repr=False)
    uses_longer_quotes: bool = field(repr=False)  # whether quotes beyond the last liquid point shape its curve
    cost_of_capital: CostOfCapital = field(repr=False)

    def calibrate(self, quotes: Quotes, parameters: Parameters) -> Regime:
        """These rules, fitted to one day's market quotes, which are gross of the credit risk adjustment."""
        return self.curve_rules.calibrate(quotes, parameters)

    def shock(self, tenors: Floats, rates: Floats, direction: Direction) -> Floats:
        """Annually compounded zero `rates` of the shape (..., tenors), after the standard formula's shock."""
        return self.curve_rules.shock(tenors, rates, direction)

    def risk_margin(self, requirements: Floats, basic: Curve) -> Floats:
        """The cost of holding `requirements` of the shape (..., years), today's first, on the `basic` curve."""
        return self.cost_of_capital.risk_margin(requirements, basic)

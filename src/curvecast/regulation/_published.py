"""EIOPA's own curve in place of one rebuilt from quotes."""

from dataclasses import dataclass

from curvecast.curves import Curve, Quotes, ShiftedCurve, bootstrap, move_like
from curvecast.regulation.regimes._regime import Direction, Regime, RegulatoryCurves


@dataclass(frozen=True)
class PublishedCurve(Regime):
    """Today's basic curve is the published one, to the digit. It moves as the market's quotes do."""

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
        before, tenors = bootstrap(self.today), self.today.tenors
        return liquid.moved(before, ShiftedCurve(before, tenors, bootstrap(quotes).zero(tenors) - before.zero(tenors)))

    def _anchored(self, curves: RegulatoryCurves) -> RegulatoryCurves:
        exact: Curve = bootstrap(self.published)
        rebuilt = self.rules.curves(self.published).basic
        return RegulatoryCurves(*(move_like(curve, rebuilt, exact) for curve in curves))

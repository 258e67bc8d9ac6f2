"""The step from today's rules to those of 2027, cause by cause, on one date's market."""

from dataclasses import dataclass, replace

from curvecast.curves import Quotes
from curvecast.market import MarketState
from curvecast.regulation import Direction, Regime, RegulatoryCurves, StandardFormula
from curvecast.valuation._solvency import SolvencyAssessment
from curvecast.valuation.capital._position import SolvencyPosition


def rules_change(assessment: SolvencyAssessment, old: MarketState, new: MarketState) -> dict[str, SolvencyPosition]:
    """The position at the "start", and after each cause in turn. Each keeps the earlier ones, and the last is `new`."""
    end = assessment.today(new)
    on_new_curve = assessment.today(_with_new_curves_alone(old, new))
    with_new_margin = on_new_curve._replace(own_funds=end.own_funds, risk_margin=end.risk_margin)

    old_formula = StandardFormula(old.rulebook, assessment.settings)
    new_entries = StandardFormula(new.rulebook, assessment.settings).parameters.entries
    correlations = {name: entry.values for name, entry in new_entries.items() if "correlation" in name}
    parameters = assessment.settings.parameters | correlations
    correlated = StandardFormula(old.rulebook, assessment.settings.model_copy(update={"parameters": parameters}))

    new_limit = {"symmetric_adjustment.limit": new_entries["symmetric_adjustment.limit"].values}
    wider = assessment.settings.model_copy(update={"parameters": assessment.settings.parameters | new_limit})
    with_new_limit = SolvencyAssessment(assessment.sheet, wider)

    def under(formula: StandardFormula, market: MarketState, of: SolvencyAssessment = assessment) -> SolvencyPosition:
        capital = formula.capital(of.losses(market), of.volumes(market))
        return end._replace(charge=capital.net_charges["interest"], requirement=capital.scr, minimum=capital.mcr)

    adjusted = replace(new, rulebook=old.rulebook)
    shocked = adjusted
    if old.symmetric_adjustment != new.symmetric_adjustment:
        shocked = replace(adjusted, symmetric_adjustment=old.symmetric_adjustment)
    return {
        "start": assessment.today(old),
        "curve": on_new_curve,
        "risk margin": with_new_margin,
        "interest shocks": under(old_formula, shocked),
        "correlations": under(correlated, shocked),
        "symmetric adjustment": under(correlated, adjusted, with_new_limit),
        "other factors": end,
    }


def _with_new_curves_alone(old: MarketState, new: MarketState) -> MarketState:
    """The new regime's curves in every currency, and all else as the old rules have it."""
    foreign = {code: _with_new_curves_alone(old.foreign[code], market) for code, market in new.foreign.items()}
    regime = _ShockedAsBefore(new.regime.parameters, new.regime, old.regime) if new.has_rates else new.regime
    return replace(old, quotes=new.quotes, regime=regime, foreign=foreign)


@dataclass(frozen=True)
class _ShockedAsBefore(Regime):
    """One regime's curves under the shocks of another, which applies them to a finished curve."""

    builds: Regime
    shocks: Regime

    def curves(self, quotes: Quotes) -> RegulatoryCurves:
        return self.builds.curves(quotes)

    def shocked(self, quotes: Quotes, direction: Direction) -> RegulatoryCurves:
        return self.shocks.shocked_from(quotes, self.curves(quotes), direction)

"""Words and units that several sections share."""

from datetime import date

from curvecast.report.render._formats import Money
from curvecast.report.render._tables import Shown
from curvecast.results import Fact, Rules, RunView

SYNTHETIC_RATES = "The rates are the built-in synthetic sample, not market data."
_RULES_NAMES: dict[str, str] = {Rules.SMITH_WILSON: "Smith-Wilson rules", Rules.SOLVENCY2_2027: "2027 rules"}


def rules_name(regime: str) -> str:
    """A regime in words. Any other name, such as a curve method's, stays as it is."""
    return _RULES_NAMES.get(regime, regime)


RULES_COLUMN = Shown("Rules", rules_name)


def report_title(results: RunView) -> str:
    day = date.fromisoformat(results.facts[Fact.AS_OF])
    return f"Risk and solvency at {day.day} {day:%B %Y}"


def money_of(results: RunView) -> Money:
    """The unit of all the amounts in a run's report."""
    return Money.fitting(results.balance_sheet.largest_amount, results.facts.get(Fact.CURRENCY, ""))

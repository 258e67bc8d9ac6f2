"""The regimes that curvecast knows, by name and by date."""

from collections.abc import Mapping
from datetime import date
from operator import attrgetter
from types import MappingProxyType

from curvecast.errors import InputError
from curvecast.regulation.regimes._rulebook import Rulebook
from curvecast.regulation.regimes._rules_2027 import RULES_2027
from curvecast.regulation.regimes._smith_wilson import SMITH_WILSON_RULES

RULEBOOKS: Mapping[str, Rulebook] = MappingProxyType({rules.name: rules for rules in (SMITH_WILSON_RULES, RULES_2027)})


def rulebook(name: str) -> Rulebook:
    """The law of the regime with this name: "smith-wilson" or "solvency2-2027"."""
    if name not in RULEBOOKS:
        raise InputError(f"regulation.regime: '{name}' is unknown. Choose from {', '.join(RULEBOOKS)}.")
    return RULEBOOKS[name]


def rulebook_on(day: date) -> Rulebook:
    """The law in force on a valuation date. Dates before Solvency II began take its first rules."""
    by_date = sorted(RULEBOOKS.values(), key=attrgetter("in_force_from"))
    begun = [rules for rules in by_date if rules.in_force_from <= day]
    return begun[-1] if begun else by_date[0]

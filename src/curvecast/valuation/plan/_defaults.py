"""Expected defaults: the part of each credit spread that is never earned."""

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.instruments import rating_step, takes_spread, with_all_columns
from curvecast.schemas import PlanSettings
from curvecast.valuation._ledger import Ledger

_UNRATED = -1.0


def default_rates(ledger: Ledger, settings: PlanSettings) -> Floats:
    """For each position, the continuous yearly rate at which it is lost; NaN for credit that the settings leave out.

    A rating's rate comes before the share of the spread. An EEA government's bond has only the latter.
    """
    portfolio = with_all_columns(ledger.portfolio)
    is_credit = takes_spread(portfolio)
    is_government = np.asarray(portfolio["class"] == "eea-government")
    share = settings.defaults.share_of_spread
    if share is None:
        rates = np.where((ledger.spreads > 0) & ~is_government, np.nan, 0.0)
    else:
        rates = share * np.maximum(ledger.spreads, 0.0)
    steps = portfolio["rating"].fillna(_UNRATED).to_numpy()
    for step, rate in rates_by_step(settings).items():
        rates[(steps == step) & ~is_government] = rate
    return np.where(is_credit, rates, 0.0)


def rates_by_step(settings: PlanSettings) -> dict[float, float]:
    """The stated default rates by credit quality step, where -1 is unrated."""
    rates: dict[float, float] = {}
    for rating, rate in settings.defaults.by_rating.items():
        place = f"solvency.plan.defaults.by_rating.{rating}"
        try:
            step = float(np.nan_to_num(rating_step(rating), nan=_UNRATED))
        except InputError as failure:
            raise InputError(f"{place}: {failure}") from None
        if rates.setdefault(step, rate) != rate:
            raise InputError(f"{place}: another key means the same, as notches do not count. Remove one.")
    return rates

"""What the plan buys and writes, as portfolios whose maturities count from the day of the deal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from curvecast.errors import InputError
from curvecast.instruments import FOLLOWS, CashFlowInstrument, is_of_kind, rating_step, with_all_columns
from curvecast.schemas import PlanSettings, parse_tenors
from curvecast.valuation._spreads import HELD_SPREAD

_PLACE = "solvency.plan.new_business"
_LONGEST = 200  # years, as in a portfolio file
_EMPTY_POSITION = {
    "side": "asset",
    "kind": "cashflow",
    "maturity_years": np.nan,
    "maturity_date": np.datetime64("NaT", "ns"),
    "amount": 1.0,
    "coupon": 0.0,
    "frequency": 1,
    "market_value": np.nan,
    "curve": "",
}


@dataclass(frozen=True, eq=False)
class PlanPortfolios:
    """The positions that join today's during the plan.

    Attributes:
        mix: A row for one unit of each part of the mix, in its order. None without a mix.
        new_business: One year's new policies at a volume of 1. None without any.
    """

    mix: pd.DataFrame | None = None
    new_business: pd.DataFrame | None = None

    @classmethod
    def as_typed(cls, settings: PlanSettings) -> "PlanPortfolios":
        """From settings that name no file. Each part of the mix follows the series that it names."""
        if settings.new_business and settings.new_business.portfolio:
            raise InputError(f"{_PLACE}.portfolio: only a run reads this file. Type its `benefits` and `premiums`.")
        mix = mix_portfolio(settings)
        if mix is not None:
            mix = mix.assign(curve="", **{FOLLOWS: mix["curve"]})
        return cls(mix, new_business_portfolio(settings))


def positions(rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """A portfolio from rows that say only how each differs from an asset that pays 1."""
    return with_all_columns(pd.DataFrame([{**_EMPTY_POSITION, **row} for row in rows]))


def mix_portfolio(settings: PlanSettings) -> pd.DataFrame | None:
    """One unit of each part of the mix. As in a portfolio file, `curve` holds the series that a part names."""
    rows = []
    for number, purchase in enumerate(settings.mix, 1):
        try:
            step = rating_step(purchase.rating)
        except InputError as failure:
            raise InputError(f"solvency.plan.mix, part {number}, rating: {failure}") from None
        rows.append(
            {
                "id": f"part {number} of solvency.plan.mix",
                "kind": purchase.kind,
                "maturity_years": float(purchase.term or np.nan),
                "coupon": purchase.coupon,
                "curve": purchase.follows,
                "class": purchase.holding_class,
                "rating": step,
                HELD_SPREAD: purchase.spread,
            }
        )
    return positions(rows) if rows else None


def new_business_portfolio(settings: PlanSettings, from_file: pd.DataFrame | None = None) -> pd.DataFrame | None:
    """The typed premiums and benefits as liabilities, together with those that were read from a file."""
    typed = settings.new_business
    if typed is None:
        return None
    payments = [(0.0, -typed.single_premium)]
    for name, schedule, sign in (("premiums", typed.premiums, -1), ("benefits", typed.benefits, 1)):
        for times, amount in schedule.items():
            if max(parse_tenors(times)) > _LONGEST:
                raise InputError(f"{_PLACE}.{name}: {times} lies beyond {_LONGEST} years. Count years from the sale.")
            payments += [(years, sign * amount) for years in parse_tenors(times)]
    portfolio = positions(
        [
            {"id": f"new business {number}", "side": "liability", "maturity_years": years, "amount": float(amount)}
            for number, (years, amount) in enumerate(payments)
        ]
    )
    if from_file is None:
        return portfolio
    _check_policies(from_file)
    return with_all_columns(pd.concat([from_file, portfolio], ignore_index=True))


def _check_policies(portfolio: pd.DataFrame) -> None:
    pays = is_of_kind(portfolio, lambda kind: issubclass(kind, CashFlowInstrument) and kind.has_maturity)
    is_wrong = (portfolio["side"] != "liability") | ~pays
    if is_wrong.any():
        raise InputError(
            f"{_PLACE}.portfolio, position {portfolio['id'][is_wrong].iloc[0]}: it is no cash flow among the "
            "liabilities. Give benefits as positive liabilities and premiums as negative ones; `mix` buys the assets."
        )

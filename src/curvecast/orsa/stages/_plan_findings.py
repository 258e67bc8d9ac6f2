"""What a plan assumes for want of a setting, and what its reader must not miss."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from curvecast.findings import Finding
from curvecast.instruments import FOLLOWS
from curvecast.schemas import PlanSettings
from curvecast.valuation.plan import Plan, PlanYear, default_rates

_PLACE = "solvency.plan"
_KINDS_WITH_INCOME = {"equity": "shares", "property": "property", "fund": "funds"}
_NOTABLE_LOAN = 0.25  # of the liquid assets


def assumed_findings(plan: Plan) -> tuple[Finding, ...]:
    """A finding for each thing that earns too much or too little because the settings are silent on it."""
    settings = plan.settings.plan
    portfolios = [ledger.portfolio for ledger in plan.ledgers]
    on_earnings = (*_defaults(plan), *_yields(portfolios, settings), *_fixed_prices(plan))
    return (*on_earnings, *_fixed_underwriting(plan), *_charged_in_part(plan))


def outcome_findings(name: str, years: Sequence[PlanYear]) -> Iterator[Finding]:
    """The first year in which a plan lacks capital, and the first in which it lacks cash."""
    place = f"{_PLACE}, {name}"
    for year, end in enumerate(years[1:], 1):
        if end.position.ratio < 1:
            message = f"the solvency ratio falls to {float(end.position.ratio):.0%} at the end of year {year}."
            yield Finding("warning", "plan", place, message)
            break
    for year, end in enumerate(years):
        cash = end.liquidity
        if cash and cash.cover < 1:
            message = f"in year {year}, cash received and liquid assets cover only {cash.cover:.0%} of what is due."
            yield Finding("warning", "liquidity", place, message)
            break
        if cash and cash.borrowed > _NOTABLE_LOAN * cash.liquid_assets > 0:
            message = (
                f"by year {year} it has borrowed {cash.borrowed:,.0f} for shortfalls of cash, against liquid assets of "
                f"{cash.liquid_assets:,.0f}. It keeps the return and the charges of assets that the firm would sell."
            )
            yield Finding("warning", "liquidity", place, message)
            break


def _defaults(plan: Plan) -> Iterator[Finding]:
    count = sum(int(np.isnan(default_rates(ledger, plan.settings.plan)).sum()) for ledger in plan.ledgers)
    if count:
        message = (
            f"{count:,} of the assets earn a credit spread and never default, so the plan earns too much. "
            "Give `share_of_spread`, or a rate for each rating in `by_rating`."
        )
        yield Finding("warning", "assumed", f"{_PLACE}.defaults", message)


def _yields(portfolios: Sequence[pd.DataFrame], settings: PlanSettings) -> Iterator[Finding]:
    held = {kind for portfolio in portfolios for kind in portfolio["kind"].unique()}
    without = [kind for kind in _KINDS_WITH_INCOME if kind in held and kind not in settings.yields]
    if without:
        names = " and ".join(_KINDS_WITH_INCOME[kind] for kind in without)
        message = f"the plan earns no income on {names}. Give a yield, such as {without[0]}: 3%."
        yield Finding("warning", "assumed", f"{_PLACE}.yields", message)


def _fixed_prices(plan: Plan) -> Iterator[Finding]:
    mix = plan.portfolios.mix
    if mix is None:
        return
    for number, (kind, follows) in enumerate(zip(mix["kind"], mix[FOLLOWS], strict=True), 1):
        if kind in _KINDS_WITH_INCOME and not follows:
            message = f"part {number} follows no price, so only a stress changes its value. Name one in `follows`."
            yield Finding("warning", "assumed", f"{_PLACE}.mix", message)


def _fixed_underwriting(plan: Plan) -> Iterator[Finding]:
    settings = plan.settings
    names = ("life", "health", "non_life", "other_risks")
    held = [name for name in names if getattr(settings, name) and name not in settings.plan.charges]
    if held and settings.plan.new_business:
        message = f"new business is written, and the charge `{held[0]}` stays as it is today. Give it by year."
        yield Finding("warning", "assumed", f"{_PLACE}.charges", message)


def _charged_in_part(plan: Plan) -> Iterator[Finding]:
    buys_bonds = any(purchase.kind == "bond" for purchase in plan.settings.plan.mix)
    if buys_bonds and plan.opening.capital.sources["spread"] == "missing":
        message = "today's bonds have no class or rating, so the plan's spread charge is that of the mix alone."
        yield Finding("warning", "missing module", f"{_PLACE}.mix", message)

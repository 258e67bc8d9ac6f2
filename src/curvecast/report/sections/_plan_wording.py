"""What the business plan assumes, in words."""

from curvecast.results import Fact, RunView
from curvecast.schemas.results import BOOKS, PROJECTION

_CENTRAL = {
    "forward": "interest and exchange rates become what today's forward rates say, and prices and spreads stay",
    "unchanged": "interest rates, exchange rates, prices and spreads stay",
}


def central_path(results: RunView) -> str:
    """What the central plan's markets are."""
    return (
        f"On the central path, {_CENTRAL[results.facts[Fact.PLAN_CENTRAL]]} as they are today. It is a convention, and "
        "not the middle of the simulated paths. A stress has struck by the end of its year, and markets do not recover."
    )


def simplifications(results: RunView) -> list[str]:
    """One sentence or two for each part of the plan, as it is configured."""
    items = results.facts.get(Fact.PLAN_ITEMS, "").split(", ")
    year = results.projection.year_of_2027_rules if results.has(PROJECTION) else None
    change_of_rules = "" if year is None else f" The 2027 rules apply from year {year}."
    return [
        _business(results, "new_business" in items),
        _investment(results, "mix" in items),
        _returns("defaults" in items, "yields" in items),
        _dividends(results, "dividends" in items),
        _charges(results),
        _reactions(results),
        "No tax is paid. A floating period is fixed at a rate between those of the year ends around its first day.",
        "The UFR, CRA, VA and symmetric adjustment stay as they are today, unless a stress moves them. Smith-Wilson's "
        f"alpha is searched at each year end, unless it is set.{change_of_rules}",
        "Solvency and cash are checked at year ends only, and all own funds count as eligible. Liquid assets are "
        "government bonds of the EEA, bonds rated BBB or better and shares of type 1, with no haircut.",
    ]


def _business(results: RunView, has_new_business: bool) -> str:
    if results.facts[Fact.BUSINESS] == "constant":
        existing = "Each year end the firm trades back to today's positions, at no profit."
    else:
        existing = "Today's positions run off."
    if has_new_business:
        return f"{existing} New business is written at each year end, on the same terms in every market."
    return f"{existing} No new business is written."


def _reactions(results: RunView) -> str:
    if not results.has(BOOKS):
        return "The liabilities are fixed cash flows, without lapses or profit sharing."
    return (
        "A book that reacts to the market is not projected policy by policy. At a year end it is its remaining "
        "expected payments, plus what is left of its options and of its answer to that year end's market. That part "
        "runs off with the benefits, and is paid in cash. So a wave of lapses changes the book's value, but does not "
        "bring its payments forward. The other liabilities and new business are fixed cash flows."
    )


def _investment(results: RunView, has_mix: bool) -> str:
    if has_mix:
        return (
            "Each year's net cash buys the stated mix, which is held and never rebalanced. A shortfall is borrowed "
            "for a year at the risk-free rate, and nothing is sold."
        )
    return f"Net cash buys, or a shortfall sells, risk-free {results.facts[Fact.REINVESTMENT]}-year zero bonds."


def _returns(has_defaults: bool, has_yields: bool) -> str:
    credit = "less expected defaults, which no stress raises" if has_defaults else "and never default"
    income = "pay the stated yields" if has_yields else "pay no income"
    return f"Bonds earn their spread, {credit}. Ratings do not change. Shares and property {income}."


def _dividends(results: RunView, has_dividends: bool) -> str:
    if not has_dividends:
        return "No dividend is paid, and no capital is raised."
    lowest = results.facts[Fact.PLAN_LOWEST_RATIO]
    return f"A dividend is cut or stopped where it would take the ratio below {lowest}. No capital is raised."


def _charges(results: RunView) -> str:
    stated = results.facts.get(Fact.PLAN_CHARGES)
    typed = f"These follow stated paths: {stated}. Other typed charges" if stated else "Typed charges"
    return f"The requirement is computed again at each year end. {typed} stay as they are today."

"""The portfolio's risks by name: what each adds to the value at risk, and which have no history to add anything."""

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats, Ints
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.instruments import FOLLOWS, CashFlowInstrument, is_of_kind, kinds_in, takes_spread, with_all_columns
from curvecast.orsa._results import Results
from curvecast.schemas.results import RISKS_LEFT_OUT
from curvecast.valuation import BalanceSheet, tail_risk
from curvecast.valuation._book_markets import PRICE_RISKS
from curvecast.valuation._held_book import Book

TOGETHER = "together, beyond their sum"
_SPREADS = "credit spreads"
_NEAR = 0.002  # the share of the scenarios, on each side of the value at risk, that stands for it
_NOTABLE_SPREAD = 0.0025  # a bond with neither class nor rating is taken to bear credit risk above this


def near_value_at_risk(losses: Floats, level: float) -> Ints:
    """The scenarios whose losses rank around the value at risk."""
    centre = round(level * len(losses))
    reach = max(round(_NEAR * len(losses)), 2)
    return np.argsort(losses, kind="stable")[centre - reach : centre + reach]


def series_by_risk(sheet: BalanceSheet, known: History) -> dict[str, Flags]:
    """By the name of each risk that the history holds, which of its series drive it."""
    market = sheet.market
    followers = [
        (name, kind.risk)
        for kind, rows in kinds_in(sheet.portfolio)
        if kind.follows_price
        for name in kind.price_names(sheet.portfolio[rows]).unique()
    ]
    names = []
    for factor in known.series:
        if factor.is_rate:
            names.append(_interest_rates(market.currency_of(factor.curve)) if market.foreign else "interest rates")
        elif factor.kind == "exchange rate":
            names.append(_exchange_rate(factor.currency))
        elif factor.kind == "price":
            risks = sorted({risk for name, risk in followers if name == factor.name}, reverse=True)
            names.append(" and ".join(risks) or "shares")
        else:
            names.append(_SPREADS if factor.kind == "spread" else "")
    return {risk: np.array(names) == risk for risk in dict.fromkeys(names) if risk}


def split_by_risk(sheet: BalanceSheet, known: History, outcomes: Floats, losses: Floats, level: float) -> pd.DataFrame:
    """A row for each risk, and one for what they lose together. `outcomes` are (scenarios, series) levels."""
    today = sheet.values().own_funds
    near = near_value_at_risk(losses, level)
    rows = []
    for risk, drives in series_by_risk(sheet, known).items():
        columns = np.flatnonzero(drives)
        alone = today - sheet.under(known.select(columns), outcomes[:, columns]).own_funds
        rows.append((risk, float(alone[near].mean()), tail_risk(alone[np.isfinite(alone)], level).value_at_risk))
    table = pd.DataFrame(rows, columns=["risk", "part", "alone"])
    whole = tail_risk(losses, level).value_at_risk
    table.loc[len(table)] = (TOGETHER, whole - table["part"].sum(), whole - table["alone"].sum())
    return table


def risks_left_out(sheet: BalanceSheet, known: History) -> Results:
    """The table `risks_left_out` and a warning, if the portfolio bears a risk that no series of the history drives."""
    positions = sheet.positions()
    net_values = positions["value"].where(positions["side"] == "asset", -positions["value"])
    exposed = {
        risk: net_values[bears].tolist() for risk, bears in _without_history(sheet, known).items() if bears.any()
    }
    for book in sheet.books:
        for risk in _books_without_history(book, known):
            exposed.setdefault(risk, []).append(-book.equivalent_holding(risk))
    rows = [(risk, len(values), float(np.sum(values))) for risk, values in exposed.items()]
    if not rows:
        return Results()
    listed = ", ".join(f"{risk} (on {value:,.0f})" for risk, _, value in rows)
    message = (
        f"the value at risk and the plan leave out risks that have no history: {listed}. Give a series for each, "
        "under `follows` or `currencies`."
    )
    table = pd.DataFrame(rows, columns=["risk", "positions", "value"])
    return Results({RISKS_LEFT_OUT.name: table}, (Finding("warning", "risk left out", "portfolio", message),))


def _books_without_history(book: Book, known: History) -> list[str]:
    """The kinds of price that a book follows, if it follows no price of the history."""
    if any(book.follows(factor.name) for factor in known.series if factor.kind == "price"):
        return []
    return [risk for risk in PRICE_RISKS if book.follows(risk)]


def _without_history(sheet: BalanceSheet, known: History) -> dict[str, Flags]:
    """By risk, the positions that bear it and that no series moves."""
    portfolio = with_all_columns(sheet.portfolio)
    left_out: dict[str, Flags] = {}
    for kind, rows in kinds_in(portfolio):
        if kind.follows_price:
            is_unmoved = rows.copy()
            is_unmoved[rows] = ~kind.price_names(portfolio[rows]).isin(known.names)
            left_out[kind.risk] = left_out.get(kind.risk, False) | is_unmoved

    has_series = portfolio[FOLLOWS].isin(known.names).to_numpy() if FOLLOWS in portfolio else False
    is_described = ((portfolio["class"] != "") | portfolio["rating"].notna()).to_numpy()
    has_credit_risk = (is_described | (sheet.spreads > _NOTABLE_SPREAD)) & (portfolio["class"] != "eea-government")
    left_out[_SPREADS] = takes_spread(portfolio) & np.asarray(has_credit_risk) & ~np.asarray(has_series)

    is_discounted = is_of_kind(portfolio, lambda kind: issubclass(kind, CashFlowInstrument) and kind.has_maturity)
    for code, abroad in sheet.market.foreign.items():
        is_in_currency = np.asarray(portfolio["currency"] == code)
        if sheet.market.exchange_rate_name(code) not in known.names:
            left_out[_exchange_rate(code)] = is_in_currency
        if abroad.has_rates and abroad.discount not in known.curves:
            left_out[_interest_rates(code)] = is_in_currency & is_discounted
    return left_out


def _interest_rates(currency: str) -> str:
    return f"{currency} interest rates"


def _exchange_rate(currency: str) -> str:
    return f"{currency} exchange rate"

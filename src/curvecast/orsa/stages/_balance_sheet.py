"""Today's balance sheet, and what the standard formula's interest-rate shocks do to it."""

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.instruments import with_all_columns
from curvecast.market import MarketState
from curvecast.orsa._holding_findings import pricing_findings
from curvecast.orsa._results import Results
from curvecast.orsa._valuation import Valuation
from curvecast.orsa.stages._curve_tables import curve_tables
from curvecast.orsa.stages._risks import risks_left_out
from curvecast.orsa.stages._sensitivities import BASIS_POINT, key_rates, shock_record
from curvecast.results import SheetItem, Shock
from curvecast.schemas import CurveSettings
from curvecast.valuation import BalanceSheet, Values
from curvecast.valuation._held_book import Book

_WIDE_SPREAD = 0.1


def balance_sheet_results(valuation: Valuation, history: History, settings: CurveSettings) -> Results:
    """`position_results`; and the tables `risks_left_out`, `key_rates`, `shock_record` and those of the curves."""
    position = position_results(valuation)
    known = history.until(history.dates[-1])
    left_out = risks_left_out(valuation.sheet, known)
    if not valuation.has_rates:
        return Results.join([left_out, position])
    tables = {"key_rates": key_rates(valuation.sheet, known)}
    if known.supports("m"):
        tables["shock_record"] = shock_record(known)
    return Results.join([left_out, position, Results(tables), curve_tables(valuation.markets, settings)])


def position_results(valuation: Valuation) -> Results:
    """The tables `balance_sheet`, `positions`, `cash_flows` and `standard_formula`, which need no history."""
    sheet = valuation.sheet
    positions = _with_descriptions(sheet.positions(), valuation.portfolio, sheet.book_positions())
    tables = {
        "balance_sheet": _totals(sheet, positions),
        "positions": positions,
        "cash_flows": sheet.yearly_cash_flows(),
    }
    if valuation.has_rates:
        by_regime = [_shocked(sheet, regime, market) for regime, market in valuation.markets.items()]
        tables["standard_formula"] = pd.concat(by_regime)
    if sheet.books:
        tables["books"] = pd.DataFrame([_book_row(book) for book in sheet.books])
    findings = (*_spread_findings(positions), *pricing_findings(sheet, "portfolio"))
    return Results.join([valuation.assumed, Results(tables, findings)])


def _book_row(book: Book) -> dict[str, str | float]:
    liability = book.liability
    expected = float(book.payments.value(book.today.regulatory.liability))
    parts = {
        "discretionary": liability.discretionary_benefits(book.today),
        "unit_linked": liability.unit_linked(book.today),
    }
    return {
        "book": liability.name,
        "best_estimate": float(book.value),
        "expected_payments": expected,
        "residual": float(book.value) - expected,
        **{name: np.nan if value is None else float(value) for name, value in parts.items()},
    }


def _with_descriptions(positions: pd.DataFrame, portfolio: pd.DataFrame, books: pd.DataFrame) -> pd.DataFrame:
    """The portfolio's rows as it describes them, and then the books'."""
    descriptions = _descriptions(portfolio)
    described = positions.assign(**descriptions)
    if books.empty:
        return described
    no_texts = {name: "" for name in descriptions if name != "rating"}
    return pd.concat([described, books.assign(**no_texts)], ignore_index=True)


def _descriptions(portfolio: pd.DataFrame) -> dict[str, pd.Series]:
    """Those of the columns `class`, `rating` and `issuer` that any row gives."""
    columns = with_all_columns(portfolio)[["class", "rating", "issuer"]]
    is_given = columns.notna() & (columns != "")
    return {name: columns[name] for name in columns if is_given[name].any()}


def _totals(sheet: BalanceSheet, positions: pd.DataFrame) -> pd.DataFrame:
    """A row each for assets, liabilities and own funds, and then for the risk margin if there is one."""
    today = _by_item(sheet.values())
    if not today[SheetItem.RISK_MARGIN]:
        del today[SheetItem.RISK_MARGIN]
    bumped = _by_item(sheet.revalue(np.array([1.0]), np.array([[-BASIS_POINT], [BASIS_POINT]])))
    mean_terms = {
        SheetItem.ASSETS: _mean_term(positions, "asset"),
        SheetItem.LIABILITIES: _mean_term(positions, "liability"),
    }
    rows = []
    for item, value in today.items():
        at_lower_rates, at_higher_rates = bumped[item]
        change_per_bp = (at_higher_rates - at_lower_rates) / 2
        rows.append(
            {
                "item": item.value,
                "value": float(value),
                "duration": mean_terms.get(item, np.nan),
                "effective_duration": (at_lower_rates - at_higher_rates) / (2 * BASIS_POINT) / (float(value) or np.nan),
                "change_per_bp": change_per_bp,
            }
        )
    return pd.DataFrame(rows)


def _by_item(values: Values) -> dict[SheetItem, Floats]:
    return {
        SheetItem.ASSETS: values.assets,
        SheetItem.LIABILITIES: values.liabilities,
        SheetItem.OWN_FUNDS: values.own_funds,
        SheetItem.RISK_MARGIN: values.risk_margin,
    }


def _mean_term(positions: pd.DataFrame, side: str) -> float:
    """The mean time in years of one side's present values."""
    timed = positions[positions["side"] == side].dropna(subset="duration")
    worth = timed["value"].sum()
    return float((timed["value"] * timed["duration"]).sum() / worth) if worth else np.nan


def _shocked(sheet: BalanceSheet, regime: str, market: MarketState) -> pd.DataFrame:
    """The balance sheet before and after each of the two shocks."""
    before = sheet.values(market)
    cases = {Shock.NONE: before, Shock.UP: sheet.shocked("up", market), Shock.DOWN: sheet.shocked("down", market)}
    rows = [
        {
            "regime": regime,
            "shock": shock.value,
            "assets": float(values.assets),
            "liabilities": float(values.liabilities),
            "own_funds": float(values.own_funds),
            "loss": float(before.own_funds - values.own_funds),
            "risk_margin": float(values.risk_margin),
        }
        for shock, values in cases.items()
    ]
    return pd.DataFrame(rows)


def _spread_findings(positions: pd.DataFrame) -> tuple[Finding, ...]:
    """Near maturity, a small error in a market value becomes a wide spread, which other dates then inherit."""
    wide = positions[positions["spread"].abs() > _WIDE_SPREAD]
    if wide.empty:
        return ()
    widest = wide.iloc[int(wide["spread"].abs().argmax())]
    message = (
        f"{len(wide)} market values imply spreads beyond {_WIDE_SPREAD:.0%}, up to {widest['spread']:.1%} for "
        f"{widest['id']}, and other dates hold them. Check that they include accrued interest; for a position that "
        "is due soon, leave market_value empty."
    )
    return (Finding("warning", "wide spread", "portfolio", message),)

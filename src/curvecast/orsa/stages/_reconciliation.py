"""Each portfolio file's rows and totals, against those on the balance sheet."""

import numpy as np
import pandas as pd

from curvecast.findings import Finding
from curvecast.instruments import is_of_kind, with_all_columns
from curvecast.orsa._inputs import ROW_READ, Inputs
from curvecast.orsa._results import Results
from curvecast.orsa._valuation import Valuation
from curvecast.schemas.results import RECONCILIATION, UNMODELLED
from curvecast.valuation import is_quoted

_KEYS = RECONCILIATION.key_names
_COUNTS = ["rows_read", "rows_valued", "rows_unmodelled"]


def reconcile(inputs: Inputs, valuation: Valuation) -> Results:
    """The tables `reconciliation` and `unmodelled`, with a warning if the second has rows."""
    read = _as_stated(inputs.portfolio if inputs.portfolio_as_read is None else inputs.portfolio_as_read, inputs)
    portfolio = with_all_columns(valuation.portfolio)
    valued = _origins(inputs, read).assign(
        id=portfolio["id"].to_numpy(),
        value=valuation.sheet.positions()["value"].to_numpy(),
        reason=portfolio["unmodelled"].to_numpy(),
    )
    unmodelled = valued[valued["reason"] != ""]
    parts = [
        _totals(read, "figure", "read"),
        _totals(valued, "value", "valued"),
        _totals(unmodelled, "value", "unmodelled"),
        *_of_books(valuation, inputs),
    ]
    totals = pd.concat(parts).fillna(0).groupby(_KEYS, as_index=False).sum()
    largest_first = unmodelled.sort_values("value", key=abs, ascending=False, kind="stable", ignore_index=True)
    tables = {
        RECONCILIATION.name: totals.astype(dict.fromkeys(_COUNTS, np.int64)),
        UNMODELLED.name: largest_first[list(UNMODELLED.columns)],
    }
    assets = valued.loc[valued["side"] == "asset", "value"].sum()
    return Results(tables, _unmodelled_findings(largest_first, assets))


def _of_books(valuation: Valuation, inputs: Inputs) -> list[pd.DataFrame]:
    """Each book is one row under its own name, read as the sum of its expected payments."""
    books = valuation.sheet.book_positions()
    if books.empty:
        return []
    rows = books.assign(file=books["id"], read_as="expected payments", currency=inputs.market.currency or "")
    return [_totals(rows, "amount", "read"), _totals(rows, "value", "valued")]


def _as_stated(portfolio: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """For each row, the `figure` that it adds to its file's total, and the keys of that total."""
    portfolio = with_all_columns(portfolio).reset_index(drop=True)
    amount_is_value = is_of_kind(portfolio, lambda kind: kind.amount_is_value)
    has_market_value = portfolio["market_value"].notna() & (amount_is_value | is_quoted(portfolio))
    is_in_other_currency = has_market_value & (portfolio["value_currency"] != "")
    currencies = portfolio["value_currency"].where(is_in_other_currency, portfolio["currency"])
    return pd.DataFrame(
        {
            "file": portfolio["file"].replace("", inputs.files["portfolio"][0].name),
            "side": portfolio["side"],
            "read_as": np.where(has_market_value | amount_is_value, "market value", "amount"),
            "currency": currencies.replace("", inputs.market.currency or ""),
            "figure": portfolio["market_value"].where(has_market_value, portfolio["amount"]),
        }
    )


def _origins(inputs: Inputs, read: pd.DataFrame) -> pd.DataFrame:
    """For each position, the keys of the row that it was read from. One that no file holds goes by its own name."""
    if inputs.portfolio_as_read is None:
        return read[_KEYS]
    portfolio = inputs.portfolio.reset_index(drop=True)
    rows = portfolio.get(ROW_READ, pd.Series(np.nan, portfolio.index))
    own_keys = _as_stated(portfolio.assign(file=portfolio["id"]), inputs)[_KEYS]
    return read[_KEYS].reindex(rows).set_axis(portfolio.index).fillna(own_keys)


def _totals(rows: pd.DataFrame, column: str, step: str) -> pd.DataFrame:
    totals = {f"rows_{step}": (column, "size"), f"total_{step}": (column, "sum")}
    return rows.groupby(_KEYS, as_index=False).agg(**totals)


def _unmodelled_findings(unmodelled: pd.DataFrame, assets: float) -> tuple[Finding, ...]:
    """Values count without their signs, since derivatives that cancel in value need not cancel in risk."""
    if unmodelled.empty:
        return ()
    size = unmodelled["value"].abs().sum()
    share = f", or {size / assets:.2%} of the assets" if assets > 0 else ""
    largest = unmodelled.iloc[0]
    message = (
        f"{len(unmodelled)} holdings are kept at their market value, so in scenarios and stresses they move with "
        "their currency alone. The requirement charges them as debt or as shares, unless they are derivatives, and "
        "never for interest rates. "
        f"Without their signs they come to {size:,.0f}{share}. The largest is {largest['id']} ({largest['reason']}); "
        "the table unmodelled lists them all."
    )
    return (Finding("warning", "not modelled", "portfolio", message),)

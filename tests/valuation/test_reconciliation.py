"""Each file's rows and totals against the balance sheet, and the holdings that are only kept at their value.

The curve is flat at 3%, compounded continuously. Totals are added up by hand.
"""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from sheets import holdings

from curvecast import orsa
from curvecast.errors import InputError
from curvecast.orsa._inputs import ROW_READ, on_its_market
from curvecast.orsa._portfolio_date import carry_portfolio
from curvecast.orsa._rates import load_market
from curvecast.report.sections._reconciliation import reconciliation_section
from curvecast.results import RunView
from curvecast.schemas.results import POSITIONS, RECONCILIATION, UNMODELLED, validate_table

HEADINGS = "id,side,kind,maturity,amount,coupon,frequency,market_value\n"
BOOK = """bond,asset,bond,2030-06-30,1000,3%,1,1010
bill,asset,cashflow,2025-12-15,300,,,299
bank,asset,cash,,50,,,
loan,asset,cashflow,10,200,,,
claims,liability,cashflow,2025-12-20,40,,,
"""
FUND = {"file": "fund.xlsx", "layout": "tpt", "kind": "bond", "amount": 100, "coupon": 0.04}


def loaded(folder, book=BOOK, **settings):
    (folder / "rates.csv").write_text("date,1Y,5Y,10Y,20Y\n2025-11-30,3,3,3,3\n2025-12-31,3,3,3,3\n")
    (folder / "book.csv").write_text(HEADINGS + book)
    market = {"inputs": [str(folder / "rates.csv")], "quotes": "zero", "unit": "percent", "currency": "EUR"}
    return orsa.load_inputs(orsa.configure(None, {"market": market, "portfolio": str(folder / "book.csv"), **settings}))


def tables_of(folder, *rows):
    inputs = loaded(folder, "bank,asset,cash,,50,,,")
    return orsa.position_tables(replace(inputs, portfolio=holdings(*rows), portfolio_as_read=None))


def test_market_values_and_amounts_are_added_up_apart(tmp_path):
    tables = orsa.position_tables(loaded(tmp_path, as_of=date(2025, 11, 30)))
    validate_table(RECONCILIATION, tables["reconciliation"])
    validate_table(UNMODELLED, tables["unmodelled"])
    totals = tables["reconciliation"].set_index(RECONCILIATION.key_names)
    assert totals.loc["book.csv", "asset", "market value", "EUR"].tolist() == pytest.approx([3, 1359, 3, 1359, 0, 0])
    assert totals.loc["book.csv", "asset", "amount", "EUR"].tolist() == pytest.approx(
        [1, 200, 1, 200 * np.exp(-0.3), 0, 0]
    )
    assert totals.loc[("book.csv", "liability", "amount", "EUR"), "total_read"] == 40
    assert tables["unmodelled"].empty
    assert "class" not in tables["positions"]


def test_rows_repaid_since_the_portfolios_date_are_read_and_not_valued(tmp_path):
    tables = orsa.position_tables(loaded(tmp_path, portfolio_date=date(2025, 11, 30)))
    totals = tables["reconciliation"].set_index(["file", "side", "read_as"])
    counts = ["rows_read", "total_read", "rows_valued"]
    assert totals.loc[("book.csv", "asset", "market value"), counts].tolist() == [3, 1359, 2]
    assert totals.loc[("book.csv", "liability", "amount"), counts].tolist() == [1, 40, 0]
    payments = totals.loc["payments from 2025-11-30 to 2025-12-31", "asset", "amount"]
    assert payments[["rows_read", "rows_valued", "total_valued"]].tolist() == [0, 1, 300 - 40]
    assets = tables["balance_sheet"].set_index("item").loc["assets", "value"]
    assert totals["total_valued"].sum() == pytest.approx(assets)


@pytest.fixture
def with_a_fund(tmp_path):
    return tables_of(
        tmp_path,
        FUND | {"id": "sound", "maturity": date(2030, 6, 30), "market_value": 905, "amount": 900, "rating": 2.0},
        FUND | {"id": "overdue", "maturity": date(2025, 12, 1), "market_value": 40, "issuer": "Alder"},
        FUND | {"id": "defaulted", "maturity": date(2026, 3, 1), "market_value": 5},
        FUND | {"id": "priced", "maturity": date(2025, 12, 1), "price": 60},
        FUND | {"id": "forward", "kind": "other", "amount": -10, "unmodelled": "a derivative"},
    )


def test_a_funds_holdings_that_cannot_be_modelled_are_kept_and_listed(with_a_fund):
    assert with_a_fund["unmodelled"][["id", "value", "reason"]].to_numpy().tolist() == [
        ["priced", 60, "it has matured"],
        ["overdue", 40, "it has matured"],
        ["forward", -10, "a derivative"],
        ["defaulted", 5, "no credible spread gives its market value"],
    ]
    totals = with_a_fund["reconciliation"].set_index("read_as").loc["market value"]
    assert totals.iloc[3:].tolist() == pytest.approx([4, 940, 4, 940, 3, 35])
    (warning,) = with_a_fund["findings"].query("check == 'not modelled' and place == 'portfolio'")["message"]
    assert "come to 115, or 11.50% of the assets" in warning


def test_the_report_shows_both_tables(with_a_fund):
    _, totals, listed = reconciliation_section(RunView(with_a_fund)).blocks
    assert ("fund.xlsx", "asset", "market value", "4", "940.0", "EUR", "4", "940.0", "3", "35.0") in totals.rows
    assert [row[0] for row in listed.rows] == ["priced", "overdue", "forward", "defaulted"]


def test_positions_show_the_descriptions_that_are_given(with_a_fund):
    positions = with_a_fund["positions"]
    validate_table(POSITIONS, positions)
    assert positions["issuer"].tolist() == ["", "Alder", "", "", ""]
    pd.testing.assert_series_equal(positions["rating"], pd.Series([2.0, *[np.nan] * 4], name="rating"))
    assert "class" not in positions


@pytest.mark.parametrize(
    ("maturity", "message"), [(date(2025, 12, 1), "it matured before"), (date(2026, 3, 1), "no credible spread")]
)
def test_in_our_own_template_they_stay_errors(tmp_path, maturity, message):
    with pytest.raises(InputError, match=message):
        tables_of(tmp_path, FUND | {"layout": "template", "maturity": maturity, "market_value": 5})


def test_without_a_market_value_there_is_nothing_to_keep(tmp_path):
    with pytest.raises(InputError, match="it matured before"):
        tables_of(tmp_path, FUND | {"maturity": date(2025, 12, 1)})


def test_a_funds_holdings_are_carried_from_their_own_date(tmp_path):
    november = date(2025, 11, 30)
    inputs = loaded(tmp_path, portfolio_date=november)
    portfolio = holdings(
        FUND | {"id": "overdue", "maturity": date(2025, 11, 1), "market_value": 40},
        FUND | {"id": "called", "perpetual": True, "call_date": date(2025, 12, 10), "price": 100},
        FUND | {"id": "not called", "perpetual": True, "call_date": date(2025, 11, 10), "price": 80},
    )
    then = load_market(inputs.config.model_copy(update={"as_of": november}), inputs.files["market"])
    carried, findings = carry_portfolio(portfolio, inputs.config, then, inputs.market)
    assert any("such as not called, have passed" in finding.message for finding in findings)
    tables = orsa.position_tables(replace(inputs, portfolio=carried, portfolio_as_read=None))
    price_then = 80 + 4 * 20 / 365
    growth = np.exp((0.03 + carried["held_spread"][1]) * 31 / 365.25)
    assert tables["positions"]["value"].tolist() == pytest.approx([40, price_then * growth, 104])
    assert tables["unmodelled"]["id"].tolist() == ["overdue"]


def test_totals_in_different_currencies_stay_apart(tmp_path):
    inputs = loaded(tmp_path, currencies={"USD": {"rate": 0.8}})
    read = holdings(
        {"kind": "fund", "amount": 100, "currency": "USD"},
        {"kind": "fund", "amount": 50, "currency": "USD", "market_value": 50, "value_currency": "EUR"},
        {"kind": "cash", "amount": 7},
    )
    portfolio, _ = on_its_market(read.assign(**{ROW_READ: range(3)}), inputs.config, inputs.market)
    totals = orsa.position_tables(replace(inputs, portfolio=portfolio, portfolio_as_read=read))["reconciliation"]
    assert totals[["currency", "rows_read", "total_read", "rows_valued", "total_valued"]].to_numpy().tolist() == [
        ["EUR", 2, 57, 2, 57],
        ["USD", 1, 100, 1, 80],
    ]

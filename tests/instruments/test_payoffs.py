"""Payoffs on a balance sheet and through time, on a forward whose values can be worked by hand."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from sheets import flat_sheet

from curvecast.errors import InputError
from curvecast.history import History, RiskFactor
from curvecast.instruments import PayoffInstrument, _registry, instrument_kinds
from curvecast.schemas import SolvencySettings
from curvecast.valuation import SolvencyAssessment

SERIES = [RiskFactor("1Y", "rate", "market", 1.0), RiskFactor("ACME", "price")]
HISTORY = History.from_frame(pd.DataFrame([[np.log(1.03), 50.0]], pd.date_range("2025-12-31", periods=1)), SERIES)


class Forward(PayoffInstrument):
    """Buys `amount` shares for 40 each at maturity."""

    kind = "forward"
    follows_price = True
    may_be_owed = True

    def values(self, market, years_left):
        payment = 40 * market.discount_curve.discount(years_left)
        return self.positions["amount"].to_numpy() * (self.prices(market) - payment)


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    monkeypatch.setattr(_registry, "_BUILT_IN", (*_registry._BUILT_IN, Forward))
    instrument_kinds.cache_clear()
    yield
    instrument_kinds.cache_clear()


def forwards(maturity, side="asset"):
    sheet = flat_sheet(f"ACME,{side},cashflow,{maturity},10,,,", "other,liability,cashflow,0,1,,,")
    portfolio = sheet.portfolio.assign(kind=["forward", "cashflow"])
    return replace(sheet, portfolio=portfolio, basis=replace(sheet.basis, prices={"ACME": 50.0}))


@pytest.mark.parametrize(("side", "sign"), [("asset", 1), ("liability", -1)])
def test_it_is_settled_at_the_end_of_its_last_year_and_the_cash_earns_interest(side, sign):
    sheet = forwards(2, side)
    year_ends = np.array([[[np.log(1.03), price] for price in (60.0, 70.0, 5.0)]])
    plan = SolvencyAssessment(sheet, SolvencySettings()).project(HISTORY, year_ends, [sheet.market] * 4)
    by_hand = sign * np.array([10 * (60 - 40 / 1.03), 10 * (70 - 40), 300 * 1.03]) - 1.03 ** np.arange(1, 4)
    np.testing.assert_allclose(plan.own_funds[0], by_hand)


def test_one_that_matures_within_the_month_becomes_cash():
    assert forwards("2026-01-15").run_off.cash_by(date(2026, 1, 31)) == pytest.approx(10 * (50 - 40))


def test_a_price_whose_level_is_unknown_is_not_taken_for_1():
    sheet = forwards(2)
    with pytest.raises(InputError, match="the level of the price 'ACME' is not known"):
        replace(sheet, basis=replace(sheet.basis, prices={})).values()


def test_an_unknown_kind_is_not_priced_as_a_bond():
    sheet = flat_sheet("b,asset,bond,5,100,3%,1,")
    with pytest.raises(InputError, match="position b: there is no kind 'cap'"):
        replace(sheet, portfolio=sheet.portfolio.assign(kind="cap")).values()


def test_floating_payments_are_not_owed_at_their_notional():
    sheet = flat_sheet("loan,asset,frn,5,100,0%,1,")
    with pytest.raises(InputError, match="position loan: floating payments are valued on the market's curves"):
        replace(sheet, portfolio=sheet.portfolio.assign(side="liability")).values()

from datetime import date

import numpy as np
import pytest
import QuantLib as ql
from sheets import flat_sheet

from curvecast.curves import Quotes, bootstrap
from curvecast.errors import InputError
from curvecast.valuation import tail_risk


def test_values_on_a_flat_curve_by_hand():
    sheet = flat_sheet("a,asset,bond,10,100,3%,1,", "b,liability,cashflow,15,80,,,", cra=0.001)
    assert sheet.values().assets == pytest.approx(100)
    assert sheet.values().liabilities == pytest.approx(80 / 1.029**15)


def test_a_spread_matches_the_market_value_and_stays_in_scenarios():
    sheet = flat_sheet("a,asset,cashflow,10,100,,,60")
    assert sheet.positions()["spread"][0] == pytest.approx(np.log(100 / 60) / 10 - np.log(1.03))
    assert sheet.revalue(np.array([1.0]), np.array([[0.01]])).assets[0] == pytest.approx(60 * np.exp(-0.1))
    with pytest.raises(InputError, match="not as a price"):
        flat_sheet("a,asset,cashflow,1,1000000,,,98").values()


def test_a_dated_bond_agrees_with_quantlib():
    today, basis = ql.Date(31, 12, 2025), ql.Actual36525()
    ql.Settings.instance().evaluationDate = today
    schedule = ql.Schedule(
        ql.Date(15, 8, 2020),
        ql.Date(15, 8, 2033),
        ql.Period(2),
        ql.NullCalendar(),
        ql.Unadjusted,
        ql.Unadjusted,
        ql.DateGeneration.Backward,
        False,
    )
    bond = ql.FixedRateBond(0, 100, schedule, [0.04], ql.Thirty360(ql.Thirty360.BondBasis))
    bond.setPricingEngine(
        ql.DiscountingBondEngine(ql.YieldTermStructureHandle(ql.FlatForward(today, np.log(1.03), basis)))
    )
    assert flat_sheet("a,asset,bond,2033-08-15,100,4%,2,", as_of=date(2025, 12, 31)).values().assets == pytest.approx(
        bond.NPV()
    )


def test_the_standard_formula_by_hand():
    """Delegated Regulation 2015/35: at 10 years, 42% up and 31% down."""
    sheet = flat_sheet("a,asset,cashflow,10,100,,,", "b,liability,cashflow,10,50,,,")
    assert sheet.shocked("up").own_funds == pytest.approx(50 / (1 + 0.03 * 1.42) ** 10)
    assert sheet.shocked("down").own_funds == pytest.approx(50 / (1 + 0.03 * 0.69) ** 10)


def test_a_scenario_is_the_same_as_building_the_curves_anew():
    sheet = flat_sheet("a,asset,bond,20,100,3%,1,", "b,liability,cashflow,60,500,,,", cra=0.001, va=0.002)
    shifts = np.linspace(-0.01, 0.005, len(sheet.basis.quotes.tenors))
    moved = bootstrap(
        Quotes.of(
            sheet.basis.quotes.tenors, sheet.basis.market.zero(sheet.basis.quotes.tenors) + shifts, "zero", "continuous"
        )
    )
    liability = sheet.basis.regime.curves(
        Quotes(sheet.basis.quotes.instruments, sheet.basis.quotes.implied(moved))
    ).liability
    assert sheet.revalue(sheet.basis.quotes.tenors, shifts[None]).liabilities[0] == pytest.approx(
        500 * liability.discount(60)[0]
    )


def test_tail_risk_of_a_normal_loss():
    risk = tail_risk(np.random.default_rng(0).standard_normal(400_000), 0.995)
    assert risk[:2] == pytest.approx((2.5758, 2.8919), abs=0.03)
    assert risk.standard_error == pytest.approx(np.sqrt(0.005 * 0.995 / 400_000) / 0.01446, rel=0.3)

"""Clean prices, calls, perpetuals, fixings and swaps' market values, against QuantLib or a closed form.

The curve is flat at 3%, compounded continuously.
"""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
import QuantLib as ql
from sheets import flat_sheet, holdings

from curvecast.errors import InputError
from curvecast.orsa._holding_findings import holding_findings, pricing_findings
from curvecast.orsa._portfolio_date import outstanding
from curvecast.valuation import keep_unmodellable

RATE = 0.03
TODAY = date(2025, 12, 31)
BOND = {"kind": "bond", "amount": 100, "coupon": 0.04, "frequency": 2, "maturity": date(2033, 8, 15)}
PERPETUAL = BOND | {"maturity": None, "perpetual": True}
FLOATER = {"kind": "frn", "amount": 100, "coupon": 0.01, "frequency": 4, "maturity": date(2030, 2, 15)}
SWAP = {"kind": "swap", "amount": 100, "coupon": 0.035, "maturity": 10.0}


def sheet_of(*rows, rate=RATE, as_of=TODAY):
    return replace(flat_sheet("a,asset,cashflow,0,1,,,", rate=np.expm1(rate), as_of=as_of), portfolio=holdings(*rows))


def assets(*rows, **market):
    return float(sheet_of(*rows, **market).values().assets)


def on(day, sheet):
    """The same holdings at the same spreads, valued on another day."""
    return replace(sheet, portfolio=outstanding(sheet.at_fixed_spreads(), day), as_of=day)


def after_a_rise(sheet, rise=0.01):
    return sheet.revalue(np.array([1.0]), np.array([[rise]])).assets[0]


def discount(day, since=TODAY, rate=RATE):
    return np.exp(-rate * (day - since).days / 365.25)


def messages(sheet):
    findings = holding_findings(sheet.portfolio, "book") + pricing_findings(sheet, "book")
    return " ".join(finding.message for finding in findings if finding.severity == "warning")


def quantlib_bond(end, last_regular=None, coupon=0.04, months=6):
    ql.Settings.instance().evaluationDate = ql.Date.from_date(TODAY)
    regular = ql.Date.from_date(last_regular or end)
    rules = (ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False)
    stub = (ql.Date(), regular) if last_regular else ()
    schedule = ql.Schedule(
        regular - ql.Period("20Y"), ql.Date.from_date(end), ql.Period(months, ql.Months), *rules, *stub
    )
    return ql.FixedRateBond(0, 100, schedule, [coupon], ql.ActualActual(ql.ActualActual.ISMA))


def quantlib_value(bond, rate=RATE):
    bond.setPricingEngine(
        ql.DiscountingBondEngine(
            ql.YieldTermStructureHandle(ql.FlatForward(0, ql.NullCalendar(), rate, ql.Actual36525()))
        )
    )
    return bond.NPV()


@pytest.mark.parametrize("maturity", [date(2033, 8, 15), date(2026, 1, 2), date(2027, 12, 31)])
@pytest.mark.parametrize("frequency", [1, 4, 12])
def test_a_clean_price_gains_the_accrued_interest(maturity, frequency):
    accrued = quantlib_bond(maturity, months=12 // frequency).accruedAmount()
    row = BOND | {"maturity": maturity, "frequency": frequency, "price": 99.9, "amount": 300}
    assert assets(row) == pytest.approx(3 * (99.9 + accrued), rel=1e-12)


def test_accrued_interest_of_other_kinds_and_of_a_maturity_in_years():
    assert assets(BOND | {"maturity": 7.2, "price": 98}) == pytest.approx(98 + 4 * 0.3)
    assert assets(BOND | {"maturity": 0.2, "price": 100, "amount": -100}) == pytest.approx(-100 - 4 * 0.3)
    assert assets({"kind": "cashflow", "maturity": 5.5, "amount": 200, "price": 80}) == pytest.approx(160)
    assert assets(FLOATER | {"price": 99, "fixing": 0.02}) == pytest.approx(99 + 3 / 4 * 46 / 92)
    on_the_curve = 100 * np.expm1(RATE * 92 / 365.25)
    assert assets(FLOATER | {"price": 99}) == pytest.approx(99 + (1 / 4 + on_the_curve) * 46 / 92)


def test_a_market_value_goes_before_a_price():
    far = sheet_of(BOND | {"price": 98, "market_value": 104})
    assert far.values().assets == pytest.approx(104)
    assert "104 against 100. The market value counts" in messages(far)
    assert not messages(sheet_of(BOND | {"price": 98, "market_value": 99.6}))


def test_a_price_that_is_not_per_100_is_refused():
    with pytest.raises(InputError, match="Give the price per 100"):
        assets(BOND | {"maturity": 1.0, "price": 0.98})


@pytest.mark.parametrize(
    ("row", "last_regular"),
    [
        (BOND | {"call_date": date(2028, 2, 15)}, None),
        (BOND | {"call_date": date(2033, 5, 15)}, date(2033, 2, 15)),
        (BOND | {"call_date": date(2026, 1, 20)}, date(2025, 8, 15)),
        (BOND | {"call_date": date(2029, 4, 7), "maturity": 20.0}, None),
        (PERPETUAL | {"call_date": date(2029, 4, 7)}, None),
    ],
)
def test_a_callable_bond_is_valued_to_its_call_date(row, last_regular):
    bond = quantlib_bond(row["call_date"], last_regular)
    assert assets(row) == pytest.approx(quantlib_value(bond), rel=1e-12)
    assert after_a_rise(sheet_of(row)) == pytest.approx(quantlib_value(bond, RATE + 0.01), rel=1e-10)
    assert assets(row | {"price": 100}) == pytest.approx(100 + bond.accruedAmount(), rel=1e-12)


@pytest.mark.parametrize("call", [date(2024, 8, 15), TODAY, date(2033, 8, 15), date(2040, 1, 1)])
def test_a_call_that_has_passed_or_is_not_before_maturity_does_not_count(call):
    sheet = sheet_of(BOND | {"call_date": call})
    assert sheet.values().assets == pytest.approx(quantlib_value(quantlib_bond(BOND["maturity"])))
    assert ("have passed" in messages(sheet)) == (call <= TODAY)
    assert on(date(2023, 1, 31), sheet).yearly_cash_flows()["year"].max() == 11


def test_a_bond_far_below_par_may_not_be_called():
    assert "If they are not called" in messages(sheet_of(BOND | {"call_date": date(2028, 2, 15), "price": 80}))


@pytest.mark.parametrize(("price", "is_called"), [(93, False), (100.2, True)])
def test_a_providers_callable_bond_is_valued_to_the_date_that_its_price_expects(price, is_called):
    row = BOND | {"call_date": date(2026, 4, 15), "price": price}
    assert ("If they are not called" in messages(sheet_of(row))) != is_called
    sheet = sheet_of(row | {"layout": "provider"})
    duration = replace(sheet, portfolio=keep_unmodellable(sheet)).positions()["duration"].item()
    to_maturity = sheet_of(BOND | {"price": price}).positions()["duration"].item()
    assert duration == (pytest.approx(0.29, abs=0.01) if is_called else pytest.approx(to_maturity))


def test_a_called_bond_is_either_held_or_cash_on_any_later_day():
    call = date(2026, 2, 15)
    sheet = sheet_of(BOND | {"call_date": call})
    assert (on(call, sheet).values().assets, sheet.run_off.cash_by(call)) == (102, 0)
    later = date(2026, 2, 16)
    assert (len(on(later, sheet).portfolio), sheet.run_off.cash_by(later)) == (0, 102)


@pytest.mark.parametrize("rate", [0.001, 0.03])
@pytest.mark.parametrize("frequency", [1, 4])
def test_a_perpetual_is_a_geometric_series(rate, frequency):
    position = sheet_of(PERPETUAL | {"frequency": frequency}, rate=rate).positions().iloc[0]
    assert position["value"] == pytest.approx(4 / frequency / np.expm1(rate / frequency), rel=1e-9)
    assert position["duration"] == pytest.approx(-1 / frequency / np.expm1(-rate / frequency), rel=1e-9)


@pytest.mark.parametrize("rate", [-0.005, 0.03])
@pytest.mark.parametrize("value", [10, 80, 2000])
def test_a_perpetuals_spread(rate, value):
    sheet = sheet_of(PERPETUAL | {"market_value": value}, rate=rate)
    assert sheet.spreads[0] == pytest.approx(2 * np.log1p(2 / value) - rate, abs=1e-10)
    assert sheet.values().assets == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(("rise", "error"), [(0.01, 1e-5), (-0.02, 1e-3)])
def test_a_perpetual_in_a_scenario(rise, error):
    sheet = sheet_of(PERPETUAL | {"market_value": 2 / np.expm1(0.05 / 2)})
    assert after_a_rise(sheet, rise) == pytest.approx(2 / np.expm1((0.05 + rise) / 2), rel=error)


def test_a_perpetual_keeps_the_coupon_dates_of_a_call_that_has_passed():
    row = PERPETUAL | {"call_date": date(2020, 8, 15)}
    coupon_days = [date(year, month, 15) for year in range(2026, 3000) for month in (2, 8)]
    assert assets(row) == pytest.approx(2 * sum(map(discount, coupon_days)), rel=1e-6)
    assert assets(row | {"price": 90}) == pytest.approx(90 + 2 * 138 / 184)


def test_a_perpetual_floater_without_a_margin_is_worth_par():
    assert assets(PERPETUAL | {"kind": "frn", "coupon": 0.0}, rate=0.005) == pytest.approx(100, rel=1e-9)


def test_what_cannot_be_perpetual():
    with pytest.raises(InputError, match="no finite value"):
        assets(PERPETUAL, rate=-0.005)
    with pytest.raises(InputError, match="only a bond or a floater can be perpetual"):
        assets(PERPETUAL | {"kind": "swap"})


def test_a_fixing_is_paid_in_every_scenario():
    sheet = sheet_of(FLOATER | {"coupon": 0.0, "fixing": 0.05})
    reset = date(2026, 2, 15)
    assert sheet.values().assets == pytest.approx(101.25 * discount(reset))
    assert after_a_rise(sheet) == pytest.approx(101.25 * discount(reset, rate=0.04))
    assert sheet.run_off.cash_by(reset) == pytest.approx(1.25)


def test_a_swap_pays_its_fixing():
    fixed_leg = 3.5 * np.exp(-RATE * np.array([0.25, 1.25])).sum()
    floating_leg = 105 * np.exp(-RATE * 0.25) - 100 * np.exp(-RATE * 1.25)
    assert assets(SWAP | {"maturity": 1.25, "fixing": 0.05}) == pytest.approx(fixed_leg - floating_leg)


@pytest.mark.parametrize("maturity", [date(2030, 2, 15), 4.125])
@pytest.mark.parametrize(
    ("day", "applies"),
    [(date(2025, 10, 31), False), (date(2025, 11, 30), True), (date(2026, 1, 31), True), (date(2026, 2, 15), False)],
)
def test_a_fixing_stays_with_its_period_on_other_dates(maturity, day, applies):
    row = FLOATER | {"maturity": maturity}
    carried = on(day, sheet_of(row | {"fixing": 0.05}))
    assert carried.values().assets == pytest.approx(assets(row | {"fixing": 0.05} if applies else row, as_of=day))
    assert on(TODAY, carried).values().assets == pytest.approx(assets(row | {"fixing": 0.05}))


def test_renewed_business_does_not_keep_a_fixing():
    fixed, free = sheet_of(FLOATER | {"fixing": 0.2}), sheet_of(FLOATER)
    assert fixed.run_off.renewed().value_on(fixed.market) == free.run_off.renewed().value_on(free.market)


@pytest.mark.parametrize("amount", [100, -100])
@pytest.mark.parametrize("value", [-3, 0, 1e-9, 4])
def test_a_swaps_market_value_acts_as_another_fixed_rate(amount, value):
    sheet = sheet_of(SWAP | {"amount": amount, "market_value": value})
    assert sheet.values().assets == pytest.approx(value, abs=1e-11)
    assert sheet.positions()["value"].item() == pytest.approx(value, abs=1e-11)

    def annuity(years, rate=RATE):
        return np.exp(-rate * np.arange(1, years + 1)).sum()

    fixed_rate = np.expm1(RATE) + value / amount / annuity(10)
    assert sheet.spreads[0] == pytest.approx(0.035 - fixed_rate)
    index_paid = np.expm1(RATE) * np.exp(-0.04) + np.exp(-0.04) - np.exp(-0.4)  # the first year's rate stays fixed
    assert after_a_rise(sheet) == pytest.approx(amount * (fixed_rate * annuity(10, 0.04) - index_paid))
    in_seven_years = sheet.run_off.between(7).value_on(sheet.market).assets
    assert in_seven_years == pytest.approx(value * annuity(3) / annuity(10), abs=1e-11)
    assert sheet.yearly_cash_flows()["assets"].tolist() == pytest.approx([amount * (0.035 - np.expm1(RATE))] * 10)


def test_a_swaps_adjustment_runs_off_day_by_day():
    row = SWAP | {"maturity": date(2026, 12, 31)}
    sheet = sheet_of(row | {"market_value": assets(row) + 1})
    day = date(2026, 10, 19)  # a fifth of the year is left
    adjustment = on(day, sheet).values().assets - assets(row, as_of=day)
    assert adjustment == pytest.approx(0.2 / discount(day))


def test_a_swap_the_wrong_way_round_is_pointed_out():
    assert not messages(sheet_of(SWAP | {"market_value": 3.5}))
    assert "a payer swap has a negative amount" in messages(sheet_of(SWAP | {"market_value": -3.5}))


def test_columns_that_a_kind_does_not_use_are_named():
    said = messages(sheet_of(SWAP | {"price": 1, "call_date": date(2030, 1, 1)}, BOND | {"fixing": 0.02}))
    for column in ("price", "call_date", "fixing"):
        assert f"{column} is not used for 1 " in said


def test_cash_and_other_items_keep_their_amounts():
    rows = [{"kind": kind, "amount": 70} for kind in ("cash", "other", "property", "fund")]
    rows += [{"kind": kind, "amount": 20, "side": "liability"} for kind in ("cash", "other")]
    sheet = sheet_of(*rows)
    assert sheet.values() == sheet.shocked("up") == (280, 40)
    assert after_a_rise(sheet) == 280
    assert sheet.shares == {}
    assert sheet.run_off.between(5).value_on(sheet.market) == (210, 20)  # the cash has been reinvested


@pytest.mark.parametrize("maturity", ["5", "2030-06-30"])
def test_cash_with_a_maturity_is_a_cash_flow(maturity):
    spelt = [flat_sheet(f"a,asset,{kind},{maturity},100,,,80").positions() for kind in ("cash", "cashflow")]
    assert spelt[0].equals(spelt[1])

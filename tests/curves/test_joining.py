"""Series of different calendars and frequencies in one history. Expected values come from pandas' resampling."""

import numpy as np
import pandas as pd
import pytest

from curvecast.curves import build_history
from curvecast.errors import InputError
from curvecast.schemas import CurveSettings, MarketSettings
from curvecast.sources import SourceFile, read_market
from tests.helpers import curve_frame

CURVE = curve_frame(1300, start="2015-01-01")[["1Y", "5Y", "10Y"]].loc[:"2019-11-29"]


def walk(dates, name="Index", start=100.0, seed=1):
    return pd.DataFrame({name: start * np.exp(np.random.default_rng(seed).normal(0, 0.01, len(dates)).cumsum())}, dates)


def market_with(*others, as_of=None, **series):
    frames = [CURVE, *others]
    files = [SourceFile(f"{n}.csv", frame.to_csv(index_label="date").encode()) for n, frame in enumerate(frames)]
    series = series or {"Index": {"quote": "price"}}
    settings = MarketSettings(quotes="zero", unit="decimal", compounding="continuous", currency="EUR", series=series)
    return read_market(settings, as_of, files)


def said(findings, check):
    return [str(finding) for finding in findings if finding.check == check]


@pytest.mark.parametrize(("dated", "period"), [("ME", "M"), ("MS", "M"), ("QE", "Q"), ("W-SAT", "W")])
def test_the_history_takes_the_coarsest_step_and_each_periods_last_values(dated, period):
    index = walk(pd.date_range("2015-01-01", "2019-09-30", freq=dated))
    history, findings = build_history(market_with(index))

    by_period = [frame.groupby(frame.index.to_period(period)).last() for frame in (CURVE, index)]
    np.testing.assert_allclose(history.values, pd.concat(by_period, axis=1, join="inner"))
    assert history.unit == period.lower()
    assert history.quoted.all()
    assert not history.after_hole.any()
    (coarser,) = said(findings, "frequency")
    assert coarser.startswith("Index: it has one value a ")
    assert bool(said(findings, "out of step")) == (dated == "MS")


def test_no_row_holds_a_value_that_was_known_later():
    index = walk(pd.date_range("2015-01-01", "2019-11-30", freq="ME"))
    whole = build_history(market_with(index))[0].to_frame()
    for day in ("2017-04-30", "2018-06-29", "2018-07-12"):  # a Sunday; a Friday before the index's Saturday; mid-month
        then = build_history(market_with(index, as_of=day))[0].to_frame()
        pd.testing.assert_frame_equal(then, whole.loc[:day])


def test_a_monthly_series_on_the_curves_own_dates_is_joined_on_those():
    second_wednesdays = pd.date_range("2015-01-01", "2019-11-29", freq="WOM-2WED")
    history, _ = build_history(market_with(walk(second_wednesdays)))
    assert history.to_frame().index.tolist() == second_wednesdays.tolist()
    np.testing.assert_allclose(history.values[:, :3], CURVE.loc[second_wednesdays])


def test_a_missing_month_stays_a_hole():
    index = walk(pd.date_range("2015-01-01", "2019-10-31", freq="ME")).drop(pd.Timestamp("2017-06-30"))
    history, findings = build_history(market_with(index))
    assert history.dates[history.after_hole].tolist() == [pd.Timestamp("2017-07-31").date()]
    assert said(findings, "hole")


def test_month_ends_survive_another_markets_holidays():
    closed = pd.to_datetime(["2016-07-04", "2018-12-31", "2019-04-29", "2019-04-30"])
    dollar = walk(CURVE.index.difference(closed), "Dollar", start=0.9)
    market = market_with(dollar, Dollar={"quote": "exchange", "pair": "USD/EUR"})
    history, findings = build_history(market, exchange={"USD": "Dollar"})

    assert CURVE.index.difference(history.to_frame().index).tolist() == closed[[0, 2]].tolist()
    month_ends = pd.concat([CURVE.resample("ME").last(), dollar.resample("ME").last()], axis=1)
    np.testing.assert_allclose(history.sampled("m").values, month_ends)
    assert "USD/EUR: on 2 dates" in said(findings, "common dates")[-1]


def test_daily_prices_beside_one_currencys_curve_keep_only_the_common_dates():
    dates = CURVE.index.drop(pd.Timestamp("2018-12-31"))
    history, findings = build_history(market_with(walk(dates)))
    assert history.to_frame().index.tolist() == dates.tolist()
    assert [finding.check for finding in findings] == ["common dates"]


@pytest.mark.parametrize(("lacking", "severity"), [([600], "note"), ([600, 700], "warning")])
def test_dates_left_out_draw_a_warning_above_one_in_a_thousand(lacking, severity):
    _, findings = build_history(market_with(walk(CURVE.index.delete(lacking))))
    assert [(finding.check, finding.severity) for finding in findings] == [("common dates", severity)]


def test_findings_name_the_series_that_shortens_the_history():
    spread = walk(CURVE.loc["2017-01-02":"2019-06-28"].index, "BBB", start=0.015)
    history, findings = build_history(market_with(spread, BBB={"quote": "spread"}), spreads=["BBB"])
    assert history.series[-1].kind == "spread"
    np.testing.assert_allclose(history.values[:, -1], spread["BBB"])
    (shorter,) = said(findings, "shorter history")
    assert shorter.startswith("BBB: it starts on 2017-01-02")
    assert "2.0 earlier years of market" in shorter
    (early,) = said(findings, "history ends early")
    assert early.startswith("BBB: it ends on 2019-06-28, so the history ends on 2019-06-28, 154 days before")


def test_series_that_do_not_overlap_are_named():
    index = walk(pd.date_range("2010-01-01", "2012-12-31", freq="ME"))
    with pytest.raises(InputError, match="Index ends on 2012-12-31, and market starts on 2015-01-01"):
        build_history(market_with(index))


def test_an_unknown_spread_is_refused():
    with pytest.raises(InputError, match="no credit spread 'Index'"):
        build_history(market_with(walk(CURVE.index)), spreads=["Index"])


def test_averages_are_known_at_the_months_end_and_are_said_to_understate():
    """FRED dates a month's average on its first day."""
    daily = walk(CURVE.index, "SP500")
    averages = daily.resample("MS").mean()
    history, findings = build_history(market_with(averages, SP500={"quote": "price"}))
    assert history.to_frame().index.tolist() == daily.resample("ME").mean().index.tolist()
    (warning,) = said(findings, "averages")
    assert "18% less" in warning
    assert "60% of their correlation" in warning


def test_what_averaging_costs_is_as_the_finding_says():
    walks = np.random.default_rng(0).standard_normal(21 * 50_000).cumsum().reshape(-1, 21)
    of_averages = np.diff(walks.mean(axis=1))
    of_closes = np.diff(walks[:, -1])
    assert 1 - of_averages.std() / of_closes.std() == pytest.approx(0.18, abs=0.01)
    assert np.corrcoef(of_averages, of_closes)[0, 1] == pytest.approx(0.6, abs=0.05)


@pytest.mark.parametrize("weight_of_last_appraisal", [0.0, 0.8])
def test_an_index_of_appraisals_is_told_by_its_smoothness(weight_of_last_appraisal):
    prices = walk(pd.date_range("2015-01-01", "2019-10-31", freq="ME"))
    appraisals = prices.ewm(alpha=1 - weight_of_last_appraisal, adjust=False).mean()
    _, findings = build_history(market_with(appraisals))
    assert bool(said(findings, "smoothed")) == bool(weight_of_last_appraisal)


@pytest.fixture(scope="module")
def two_currencies():
    """The foreign curve has more tenors, which would make it the one that discounts."""
    foreign = curve_frame(1300, seed=2, start="2015-01-01").add_prefix("US")
    series = {name: {"curve": "dollar", "tenor": name[2:], "quote": "zero"} for name in foreign}
    return market_with(foreign, **series)


def test_a_foreign_curve_carries_its_currency_and_never_discounts(two_currencies):
    history, _ = build_history(two_currencies, currencies={"dollar": "USD"})
    assert {series.curve: series.currency for series in history.series} == {"market": "EUR", "dollar": "USD"}
    assert history.discount_curve == "market"
    assert history.foreign_curves == ["dollar"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"name": "dollar"}, "cannot be the curve that discounts"),
        ({"projections": {"dollar": {"index": "3M"}}}, "cannot be bootstrapped against"),
    ],
)
def test_a_foreign_curve_has_no_role_at_home(two_currencies, settings, message):
    with pytest.raises(InputError, match=f"'dollar' is in USD, so it {message}"):
        build_history(two_currencies, CurveSettings(**settings), currencies={"dollar": "USD"})

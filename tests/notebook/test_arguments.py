"""What the verbs make of histories, models and settings, and what they say about arguments that they cannot use."""

import dataclasses
import pickle
import warnings
from typing import ClassVar

import numpy as np
import pandas as pd
import pytest
from helpers import curve_frame

import curvecast
from curvecast import FindingWarning
from curvecast.errors import InputError
from curvecast.history import History, RiskFactor
from curvecast.models import RandomWalk, create_model

pytestmark = pytest.mark.filterwarnings("ignore::curvecast.FindingWarning")

FRAME = curve_frame(90, "ME")
REGULATORY = {"method": "smith-wilson", "ufr": 0.033, "cra": 0.001}


class Standstill(RandomWalk):
    name: ClassVar[str] = "standstill"


@pytest.fixture
def swaps():
    return curvecast.read_rates("swaps.csv", quotes="par")


def test_a_history_cut_at_a_date_keeps_its_quotes(swaps):
    from_file = curvecast.build_curve("swaps.csv", quotes="par", as_of="2005-06-30", **REGULATORY)
    read_so_far = curvecast.read_rates("swaps.csv", quotes="par", as_of="2005-06-30")
    for history in (swaps.until("2005-06-30"), read_so_far, pickle.loads(pickle.dumps(read_so_far))):
        pd.testing.assert_frame_equal(curvecast.build_curve(history, **REGULATORY), from_file, check_exact=True)
    with pytest.raises(InputError, match="read up to 2005-06-30, not 2006-12-31"):
        curvecast.build_curve(read_so_far, as_of="2006-12-31")


def test_one_undated_curve_is_a_history_of_its_date():
    quotes = pd.Series({"1Y": 0.02, "5Y": 0.025, "20Y": 0.03})
    history = curvecast.read_rates(quotes, quotes="par", as_of="2025-12-31")
    assert repr(history) == "History(1 dates, 2025-12-31 to 2025-12-31: 1Y, 5Y, 20Y)"
    direct = curvecast.value("portfolio.csv", quotes, quotes="par", as_of="2025-12-31")
    pd.testing.assert_frame_equal(curvecast.value("portfolio.csv", history).table("solvency"), direct.table("solvency"))


def test_a_history_outlives_its_file(swaps, folder):
    before = curvecast.stress_scenarios(swaps, "pca")
    (folder / "swaps.csv").unlink()
    pd.testing.assert_frame_equal(curvecast.stress_scenarios(swaps, "pca"), before)


def test_a_changed_history_is_taken_at_its_new_values(swaps):
    expected = swaps.values[-1] + 0.01
    replaced = dataclasses.replace(swaps, values=swaps.values + 0.01)
    swaps.values[:] += 0.01
    for history in (replaced, swaps):
        with pytest.warns(FindingWarning, match="taken as quotes of continuous zero rates"):
            curve = curvecast.build_curve(history, tenors=history.tenors)
        np.testing.assert_allclose(curve["zero"], expected, atol=1e-14)


def test_a_history_of_ones_own_keeps_its_curves_and_prices():
    frame = pd.concat([FRAME[["1Y", "10Y"]], FRAME[["1Y", "5Y", "10Y"]] + 0.005, 9000 + 1e4 * FRAME["2Y"]], axis=1)
    points = [("bund", 1), ("bund", 10), ("swap", 1), ("swap", 5), ("swap", 10)]
    series = [RiskFactor(f"{curve} {years}Y", "rate", curve, years) for curve, years in points]
    history = History.from_frame(frame, [*series, RiskFactor("DAX", "price")], discount="bund")
    table = curvecast.forecast(history, "random-walk", "1m", paths=100)
    assert list(table["series"]) == history.names
    np.testing.assert_allclose(table["current"], frame.iloc[-1], rtol=1e-12)
    assert curvecast.build_curve(history, tenors=[10])["zero"][0] == pytest.approx(FRAME["10Y"].iloc[-1])


def test_a_factor_that_would_be_left_out_is_refused():
    series = [RiskFactor("10Y", "rate", "market", 10), RiskFactor("BBB", "spread")]
    with pytest.raises(InputError, match=r"rates, BBB: .* but not this spread"):
        curvecast.forecast(History.from_frame(FRAME[["10Y", "1Y"]], series), "random-walk", "1m")


def test_a_model_object_brings_its_settings():
    by_key = curvecast.forecast(FRAME, "dns-ar", "12m", paths=100, set={"dns-ar.window": 40})
    pd.testing.assert_frame_equal(
        curvecast.forecast(FRAME, create_model("dns-ar", window=40), "12m", paths=100), by_key
    )
    assert not by_key["mean"].equals(curvecast.forecast(FRAME, "dns-ar", "12m", paths=100)["mean"])


def test_a_model_of_ones_own_needs_no_registration():
    assert set(curvecast.forecast(FRAME, Standstill(), "1m", paths=100)["model"]) == {"standstill"}
    backtest = curvecast.run_backtest(FRAME, [Standstill(), "historical"], "1m", start="2008-01-01", paths=100)
    assert list(backtest.table("forecasts")["model"].unique()) == ["standstill", "historical", "random-walk"]


def test_a_rate_deep_in_the_settings_may_be_a_decimal():
    own = {"stress": {"shocks": {"twist": {1: -0.005, "10Y": "100bp"}}}}
    shocks = curvecast.stress_scenarios(FRAME, "own", tenors=[1, 10], set=own)
    assert list(shocks["shock"]) == pytest.approx([-0.005, 0.01])


def test_assumptions_are_warned_of_once_at_the_callers_line_and_kept():
    with pytest.warns(FindingWarning, match="`quotes`") as caught:
        rates = curvecast.read_rates("swaps.csv")
    assert [warning.filename for warning in caught] == [__file__]
    assert "assumed" in set(rates.findings["check"])
    with warnings.catch_warnings():
        warnings.simplefilter("error", FindingWarning)
        curve = curvecast.build_curve(rates)
    assert any("`quotes`" in line for line in curve.attrs["findings"])
    curve.to_parquet("curve.parquet")


def test_a_valuations_own_findings_are_warned_of(swaps):
    with pytest.warns(FindingWarning, match="the euro's parameters apply"):
        today = curvecast.value("portfolio.csv", swaps)
    assert "proxy" in set(today.table("findings")["check"])
    with pytest.raises(InputError, match="Did you mean 'balance_sheet'"):
        today.table("balance sheet")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: curvecast.read_rates(FRAME.to_numpy()), "rates: it is of type ndarray. Give a path, a DataFrame"),
        (lambda: curvecast.read_rates(None), "rates: it is None"),
        (lambda: curvecast.read_rates([]), "rates: the list is empty"),
        (lambda: curvecast.read_rates(""), "rates: the path is empty"),
        (lambda: curvecast.read_rates("absent.csv"), "absent.csv: there is no such file"),
        (lambda: curvecast.read_rates(100 * FRAME), "Check the value and `unit`"),
        (lambda: curvecast.read_rates(FRAME.reset_index(drop=True)), "tenors across, but no dates"),
        (lambda: curvecast.read_rates(FRAME["10Y"]), "a Series by date has no tenor"),
        (lambda: curvecast.read_rates(FRAME.rename(columns={"1Y": "DGS1"})), "DGS1: its name stands for another unit"),
        (lambda: curvecast.read_rates(pd.Series({"1Y": 0.02, "20Y": 0.03})), "Give its date with `as_of`"),
        (lambda: curvecast.build_curve(pd.DataFrame({"tenor": [1], "annual": [0.02]})), "Give compounding='annual'"),
        (lambda: curvecast.read_rates([FRAME, "swaps.csv"]), "have different defaults"),
        (lambda: curvecast.read_rates(FRAME, qoutes="par"), "no keyword 'qoutes'. Did you mean 'quotes'?"),
        (lambda: curvecast.read_rates(FRAME, as_of=2005), "as_of: it is of type int. Give a date"),
        (lambda: curvecast.read_rates(FRAME, set=3), "set: it is of type int"),
        (lambda: curvecast.read_portfolio({"id": ["a"]}), "portfolio: it is of type dict. Give a path or a DataFrame"),
        (lambda: curvecast.build_curve(FRAME, "smith-wilson", ufr=3.3), "ufr: a plain number is a decimal"),
        (lambda: curvecast.build_curve(FRAME, "spline"), "`method` spline is unknown"),
        (lambda: curvecast.build_curve(curvecast.read_rates(FRAME), quotes="par"), "quotes: these rates are read"),
        (lambda: curvecast.forecast(FRAME, horizon="12m"), "Did you mean 'horizons'?"),
        (lambda: curvecast.forecast(FRAME, va=0.001), "forecast: there is no keyword 'va'. It takes rates, model"),
        (lambda: curvecast.forecast(FRAME, RandomWalk), "model: it is the class RandomWalk"),
        (lambda: curvecast.forecast(FRAME, "dns-ar,historical"), "a forecast is of one model"),
        (lambda: curvecast.run_backtest(FRAME, [RandomWalk(), RandomWalk()]), "random-walk is given twice"),
        (lambda: curvecast.value(curvecast.read_rates(FRAME), "portfolio.csv"), "Give the portfolio first"),
        (lambda: curvecast.value(FRAME, "portfolio.csv"), "Give the portfolio first"),
        (lambda: curvecast.value("portfolio.csv", FRAME, table="positions"), "with .table(name)"),
        (lambda: curvecast.value("portfolio.csv"), "rates: it is None"),
        (lambda: curvecast.value("portfolio.csv", pd.Series({"1Y": 0.02, "20Y": 0.03})), "its date with `as_of`"),
        (lambda: curvecast.run(FRAME), "config: it is of type DataFrame"),
        (lambda: curvecast.run("run.yaml", models=Standstill(), store="runs"), "its models must be registered"),
        (lambda: curvecast.open_run(3), "location: it is of type int"),
    ],
)
def test_a_bad_argument_gets_a_message(call, message):
    with pytest.raises(InputError) as failure:
        call()
    assert message in str(failure.value)

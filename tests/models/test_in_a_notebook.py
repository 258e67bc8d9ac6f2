"""Models as a quant meets them: imported by class, fitted to a DataFrame, and read as labelled tables."""

import doctest
import pickle
import subprocess
import sys
from dataclasses import dataclass
from datetime import date
from typing import ClassVar

import numpy as np
import pandas as pd
import pytest
from helpers import curve_frame

from curvecast import models
from curvecast.backtest import rolling_forecasts
from curvecast.errors import InputError, ModelError
from curvecast.factors import nelson_siegel_factors
from curvecast.history import History, RiskFactor
from curvecast.models import FittedModel, Model, ProcessModel, RandomWalk, create_model, model_names
from curvecast.models.core import _interface
from curvecast.stress import decompose, episode_change, worst_episodes

MONTHLY = curve_frame(70, "ME", persistence=0.95)
DAILY = curve_frame(900)
NAMES = ["6M", "1Y", "2Y", "5Y", "10Y", "20Y"]


@dataclass(frozen=True, eq=False)
class FittedStairs(FittedModel):
    rise: float

    def update(self, longer):
        return FittedStairs(longer.last(len(longer)), self.rise)

    def mean(self, steps):
        return self.history.values[-1] + self.rise * np.arange(1, steps + 1)[:, None]

    def simulate(self, steps, paths, rng):
        return self.mean(steps) + 0.001 * np.arange(paths)[:, None, None]


class Stairs(Model):
    """A user's own model, with argument names of its own."""

    name: ClassVar[str] = "stairs"
    rise: float = 0.01

    def fit(self, past):
        return FittedStairs(past.last(len(past)), self.rise)


@pytest.mark.parametrize("name", model_names())
def test_every_model_is_importable_and_fits_a_table_as_it_fits_a_history(name):
    kind = type(create_model(name))
    assert getattr(models, kind.__name__) is kind
    assert kind.__name__ in set(models.__all__) & set(dir(models))
    assert repr(kind()) == str(kind()) == f"{kind.__name__}()"
    model = kind(calibrate=False) if issubclass(kind, ProcessModel) else kind()
    frame = MONTHLY if "m" in model.units else DAILY[:300]
    fitted = model.fit(frame[:-2]).update(frame)
    expected = model.fit(History.from_frame(frame[:-2])).update(History.from_frame(frame))
    assert len(repr(fitted)) < 110
    np.testing.assert_array_equal(fitted.mean_frame(3), expected.mean(3))
    paths = expected.simulate(3, 10, np.random.default_rng(7))
    np.testing.assert_array_equal(fitted.paths_frame(3, 10, seed=7).loc[4], paths[3])


def test_a_model_is_loaded_when_it_is_first_asked_for():
    script = (
        "import sys; from curvecast.models import Historical; "
        "print(sorted(name for name in sys.modules if name.endswith(('_historical', '_fgd', '_krls', 'sklearn'))))"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert loaded == "['curvecast.models.baselines._historical']\n"
    assert not hasattr(models, "Vasicek")


def test_a_repr_holds_the_settings_that_differ_from_the_defaults():
    assert repr(models.DnsAr(direct=True, window=60, calibrate=True)) == "DnsAr(window=60, direct=True)"
    assert repr(Stairs(rise=0.02)) == "Stairs(rise=0.02)"


def test_a_users_own_model_takes_a_table_and_labels_its_results():
    rates = pd.DataFrame({"3M": [0.01, 0.02, 0.03], 10: [0.02, 0.03, 0.04]}, ["2024-01-31", "2024-02-29", "2024-03-31"])
    fitted = pickle.loads(pickle.dumps(Stairs().fit(past=rates[:2]).update(longer=rates)))
    mean = pd.DataFrame({"3M": [0.04, 0.05], "10Y": [0.05, 0.06]}, pd.Index([1, 2], name="step"))
    pd.testing.assert_frame_equal(fitted.mean_frame(2), mean)
    paths = pd.concat({1: mean, 2: mean + 0.001, 3: mean + 0.002}, names=["path"])
    pd.testing.assert_frame_equal(fitted.paths_frame(2, 3), paths)


def test_a_fit_from_a_second_parent_takes_a_table():
    class Labelled(Model):
        label: str = ""

    class Mixin:
        def fit(self, history):
            return FittedStairs(history, 0.0)

    class FromAModel(Labelled, Stairs): ...

    class FromAMixin(Mixin, Model): ...

    assert FromAModel().fit(MONTHLY).rise == 0.01
    assert FromAMixin().fit(MONTHLY).history.names == NAMES


@pytest.mark.parametrize(
    "table",
    [
        MONTHLY.to_period("M"),
        MONTHLY.tz_localize("Asia/Tokyo"),
        MONTHLY.set_axis(MONTHLY.index.date),
        MONTHLY.astype("Float64"),
        pd.concat([MONTHLY, pd.DataFrame(np.nan, [pd.Timestamp("2030-01-01")], MONTHLY.columns)]),
    ],
    ids=["periods", "time zone", "dates", "nullable", "empty row"],
)
def test_other_forms_of_the_same_table(table):
    history = RandomWalk().fit(table).history
    np.testing.assert_array_equal(history.dates, MONTHLY.index.to_numpy())
    np.testing.assert_array_equal(history.values, MONTHLY)


def test_a_jump_across_a_hole_is_no_change():
    dates = pd.to_datetime(["2020-01-31", "2020-02-29", "2020-03-31", "2023-01-31", "2023-02-28"])
    fitted = RandomWalk().fit(pd.DataFrame({"1Y": [0.001, 0.002, 0.001, 0.04, 0.041]}, dates))
    assert fitted.covariance.item() == pytest.approx(0.001**2)


def with_cell(row, value):
    table = MONTHLY.astype(object)
    table.iloc[row, 1] = value
    return table


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("rates.csv", "a History or a DataFrame of rates, not str"),
        (MONTHLY.to_numpy(), "not ndarray"),
        (MONTHLY["1Y"], "not Series"),
        (100 * MONTHLY, "divide them by 100"),
        (with_cell(1, 3.3), "1Y is 3.3 on 2001-02-28, which as a decimal is 330%"),
        (with_cell(1, "3.3%"), "1Y is '3.3%' on 2001-02-28"),
        (with_cell(1, np.inf), "not a finite number"),
        (with_cell(-1, np.nan), "1Y has no rate on the last date, 2006-10-31"),
        (MONTHLY.reset_index(), "index must hold a date"),
        (MONTHLY.set_axis(MONTHLY.index.strftime("%d/%m/%Y")), "index must hold a date"),
        (MONTHLY[::-1], "dates in rising order"),
        (MONTHLY.assign(DAX=0.1), "'DAX' is not a tenor"),
        (MONTHLY[["10Y", "1Y"]], "'1Y' is no longer than the one before it"),
        (MONTHLY[:0], "holds no rate"),
        (pd.DataFrame(), "holds no rate"),
        (MONTHLY[::12], "no step to forecast in"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_fitted_gets_a_message(given, message):
    with pytest.raises(InputError, match=rf"^Stairs\.fit: .*{message}"):
        Stairs().fit(given)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (MONTHLY[-2:], "lacks 2006-08-31, a date of the fit"),
        (MONTHLY.iloc[:, 1:], "Give the same tenors"),
        (MONTHLY.resample("D").ffill(), "a row for each month"),
        (None, "not NoneType"),
    ],
    ids=["new rows alone", "other tenors", "daily", "none"],
)
def test_an_update_must_continue_the_fit(given, message):
    with pytest.raises(InputError, match=rf"^FittedWalk\.update: .*{message}"):
        RandomWalk().fit(MONTHLY[:-2]).update(given)


def test_an_update_keeps_the_curves_name():
    series = tuple(RiskFactor(name, "rate", "bund", tenor, "EUR") for name, tenor in (("6M", 0.5), ("1Y", 1.0)))
    fitted = RandomWalk().fit(History.from_frame(MONTHLY.iloc[:-2, :2], series))
    assert fitted.update(MONTHLY.iloc[:, :2]).history.series == series


def test_a_forecaster_fits_other_rates_on_the_same_dates_anew():
    forecaster = models.Forecaster(RandomWalk())
    first = forecaster.at(MONTHLY)
    assert forecaster.at(MONTHLY.copy()) is first
    np.testing.assert_allclose(forecaster.at(MONTHLY + 0.01).mean(1)[0], MONTHLY.iloc[-1] + 0.01)


def test_labelled_results_refuse_bad_counts_and_explosions():
    fitted = Stairs(rise=0.1).fit(MONTHLY)
    for arguments, message in [(("12m",), "steps: '12m' is no count"), ((1, 0), "paths: 0"), ((1, 1, -1), "seed")]:
        with pytest.raises(InputError, match=message):
            fitted.paths_frame(*arguments)
    for labelled in (fitted.mean_frame, fitted.paths_frame):
        with pytest.raises(ModelError, match="explodes"):
            labelled(12)


@pytest.mark.parametrize(
    ("function", "unit"),
    [
        (lambda rates: nelson_siegel_factors(rates).scores, "d"),
        (lambda rates: rolling_forecasts(rates, RandomWalk(), "1m")[0], "d"),
        (lambda rates: episode_change(rates, "2002-01-31", date(2002, 6, 28)), "d"),
        (lambda rates: decompose(rates, "pca").scenarios(), "m"),
        (lambda rates: worst_episodes(rates, lambda changes: changes[:, 0], 12, 2), "m"),
    ],
    ids=["factors", "backtest", "episode", "components", "worst episodes"],
)
def test_factors_stresses_and_backtests_take_a_table(function, unit):
    expected = function(History.from_frame(DAILY).sampled(unit))
    pd.testing.assert_frame_equal(pd.DataFrame(function(DAILY)), pd.DataFrame(expected))
    with pytest.raises(InputError, match="a History or a DataFrame of rates, not str"):
        function("rates.csv")


def test_a_backtest_and_the_stresses_name_a_wrong_argument():
    with pytest.raises(InputError, match="it takes a model, not str"):
        rolling_forecasts(MONTHLY, "dns-ar", ["1m"])
    with pytest.raises(InputError, match="there is no 'ICA'"):
        decompose(MONTHLY, "ICA")
    with pytest.raises(InputError, match="start: '1/2/2002' is not a date"):
        episode_change(MONTHLY, "1/2/2002", "2003-01-31")


def test_the_examples_in_the_docstrings():
    failed, attempted = doctest.testmod(_interface)
    assert attempted and not failed

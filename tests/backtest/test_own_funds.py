"""The backtest of the value at risk, on a ten-year zero bond under a Gaussian walk."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, norm

from curvecast import orsa
from curvecast.backtest import exceedance_table
from curvecast.history import History
from curvecast.orsa.stages._own_funds_backtest import backtest_own_funds

CASE = Path(__file__).parents[1] / "cases/figures/backfill-market-values"
WORTH = 1000 * np.exp(-10 * 0.029)  # on the case's last curve


@pytest.fixture(scope="module")
def backtest(tmp_path_factory):
    file = tmp_path_factory.mktemp("zero") / "zero.csv"
    file.write_text("id,side,kind,maturity,amount\nz,asset,cashflow,10,1000\n")
    inputs = orsa.load_inputs(orsa.configure(CASE / "run.yaml", {"portfolio": str(file), "backtest.paths": 2000}))
    history, horizons, _ = orsa.model_history(inputs)
    sheet = orsa.value_inputs(inputs).sheet

    def run(known: History):
        return backtest_own_funds(
            sheet, known, inputs.models, horizons, inputs.config.backtest, inputs.config.seed
        ).tables

    return history, run


def test_it_agrees_with_the_closed_form_at_every_origin(backtest):
    history, run = backtest
    rate = history.to_frame().iloc[:, list(history.tenors).index(10)]
    record = run(history)["own_funds_backtest"]
    assert len(record) > 8
    for row in record.to_dict("records"):
        move = rate[row["target"]] - rate[row["origin"]]
        changes = rate[: row["origin"]].tail(120).diff().dropna()
        rise = norm.ppf(0.95) * np.sqrt(12 * (changes**2).mean())
        assert row["realised_loss"] == pytest.approx(-WORTH * np.expm1(-10 * move), abs=1e-6)
        assert row["value_at_risk_0.95"] == pytest.approx(-WORTH * np.expm1(-10 * rise), rel=0.12)


def test_later_data_changes_no_row(backtest):
    history, run = backtest
    early = run(history.first(len(history) - 20))["own_funds_backtest"]
    pd.testing.assert_frame_equal(early, run(history)["own_funds_backtest"].head(len(early)))


def test_only_outcomes_that_do_not_overlap_are_tested():
    origins = pd.date_range("2000-06-30", periods=41, freq="6ME")
    losses = np.zeros(41)
    losses[[0, 1, 2, 4]] = 3.0
    losses[40] = np.nan
    limits = {f"value_at_risk_{level}": 1.0 for level in (0.95, 0.99, 0.995)}
    when = {"origin": origins, "target": origins + pd.offsets.MonthEnd(12)}
    record = pd.DataFrame({"model": "random-walk", "horizon": "12m", **when, **limits, "realised_loss": losses})
    record["unvalued_scenarios"] = 0
    row = exceedance_table(record).set_index("level").loc[0.99]
    counts = ["origins", "exceedances", "independent_outcomes", "independent_exceedances", "unvalued_origins"]
    assert row[counts].tolist() == [40, 4, 20, 3, 1]
    assert row["p_value"] == pytest.approx(binom.sf(2, 20, 0.01))
    assert row["quantile_score"] == pytest.approx((4 * 2 * 0.99 + 36 * 0.01) / 40)
    assert row["verdict"] == "exceeded too often"
    assert set(exceedance_table(record.head(8))["verdict"]) == {"too few outcomes"}

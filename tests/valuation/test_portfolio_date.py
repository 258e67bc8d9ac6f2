"""Market values have a date, and a portfolio may have a file a month."""

import shutil
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from curvecast import orsa
from curvecast.errors import InputError

CASE = Path(__file__).parents[1] / "cases/figures/backfill-market-values"
NOVEMBER = date(2025, 11, 30)
DECEMBER = date(2025, 12, 31)
HEADINGS = "id,side,kind,maturity,amount,coupon,frequency\n"


def configured(**overrides):
    return orsa.configure(CASE / "run.yaml", overrides)


def test_a_backfill_holds_the_spread_of_its_last_month():
    """The own funds are those of an independent recomputation."""
    files = orsa.gather_files(configured())
    config = orsa.backfill_config(configured(), files, DECEMBER)
    inputs = orsa.load_inputs(config.model_copy(update={"as_of": NOVEMBER}), files)
    assert orsa.value_inputs(inputs).sheet.values().own_funds == pytest.approx(129_422_478, abs=1)
    assert inputs.market.quotes["known"].max() == pd.Timestamp(NOVEMBER)
    assert any("only use of data from after" in finding.message for finding in inputs.findings)


def test_shares_move_with_their_price(tmp_path):
    (tmp_path / "prices.csv").write_text("date,ACME\n2025-10-31,95\n2025-11-30,80\n2025-12-31,100\n")
    (tmp_path / "held.csv").write_text(HEADINGS + "ACME,asset,equity,,1000,,\n")
    market = {"market.inputs": [str(tmp_path / "prices.csv")], "market.series": {"ACME": {"quote": "price"}}}
    dates = {"as_of": NOVEMBER, "portfolio_date": DECEMBER, "portfolio": str(tmp_path / "held.csv")}
    assert orsa.load_inputs(orsa.configure(None, market | dates)).portfolio["amount"].tolist() == [800]


def test_payments_since_an_older_portfolio_are_cash(tmp_path):
    rows = "b,asset,bond,2030-12-15,1000,3%,1\nc,asset,cashflow,2025-12-31,7,,\nl,liability,cashflow,2025-12-10,200,,\n"
    (tmp_path / "held.csv").write_text(HEADINGS + rows)
    inputs = orsa.load_inputs(configured(portfolio=str(tmp_path / "held.csv"), portfolio_date=NOVEMBER))
    (warning,) = [finding for finding in inputs.findings if finding.check == "payments due"]
    assert "change its cash by -170," in warning.message
    assert inputs.portfolio["amount"].tolist() == [1000, 7, 30 - 200]


def test_each_month_has_its_own_file_and_an_archive_needs_none(tmp_path):
    for day in (NOVEMBER, DECEMBER):
        shutil.copy(CASE / "portfolio.csv", tmp_path / f"{day}.csv")
    config = configured(portfolio=str(tmp_path / "{as_of}.csv"))
    assert orsa.backfill_config(config, orsa.gather_files(config), DECEMBER) == config
    files = orsa.load_inputs(config).files
    assert files["portfolio"][0].name == "2025-12-31.csv"
    assert files["previous_portfolio"][0].name == "2025-11-30.csv"

    first = orsa.load_inputs(config.model_copy(update={"as_of": NOVEMBER}))
    shutil.copy(CASE / "portfolio.csv", tmp_path / "2025-10-31.csv")
    assert "previous_portfolio" not in orsa.load_inputs(first.config, first.files).files
    with pytest.raises(InputError, match=r"2025-09-30\.csv: there is no such file"):
        orsa.load_inputs(config.model_copy(update={"as_of": date(2025, 9, 30)}))


def test_a_backfilled_month_is_the_next_months_last_month(tmp_path):
    """The coupon of 15 December is in December's cash, and must not count again in November."""
    rows = "c,asset,cashflow,0,40,,,\nb,asset,bond,2035-12-15,1000,4%,1,{}\n"
    for name, value in (("held.csv", 1080), ("before.csv", 900)):
        (tmp_path / name).write_text(HEADINGS.strip() + ",market_value\n" + rows.format(value))

    def movement(day, **settings):
        config = configured(portfolio=str(tmp_path / "held.csv"), paths=100, **settings)
        files = orsa.gather_files(config)
        inputs = orsa.load_inputs(
            orsa.backfill_config(config, files, DECEMBER).model_copy(update={"as_of": day}), files
        )
        return (
            orsa.movement_results(inputs, orsa.value_inputs(inputs)).tables["movement"].set_index("step")["own_funds"]
        )

    november = movement(NOVEMBER)
    assert november["this month"] == pytest.approx(movement(DECEMBER)["last month"])
    assert november.equals(movement(NOVEMBER, previous_portfolio=str(tmp_path / "before.csv")))

"""Which data counts as the month's, and when a stored month is out of date."""

from datetime import date

import pandas as pd
import pytest
from helpers import curve_frame

from curvecast import orsa
from curvecast.errors import InputError, LateDataError
from curvecast.report.sections._headline import caveats
from curvecast.results import RunView
from curvecast.sources import SourceFile
from curvecast.store import write_run

CODES = ["DGS1", "DGS2", "DGS5", "DGS10", "DGS20", "DGS30"]
PORTFOLIO = "id,side,kind,maturity,amount,market_value\na,asset,cashflow,5,100,{}\n"


def treasuries(end, freq="B", **ends):
    """A file for each series, as FRED has them; some may end on other days."""
    rates = (100 * curve_frame(900 if freq == "B" else 230, freq, start="2021-01-01")).round(2).set_axis(CODES, axis=1)
    rates = rates.rename_axis("observation_date")
    return [SourceFile(f"{code}.csv", rates[code][: ends.get(code, end)].to_csv().encode()) for code in CODES]


def inputs_of(market, as_of, value="", **settings):
    files = {"market": market, "portfolio": [SourceFile("book.csv", PORTFOLIO.format(value).encode())]}
    base = {"as_of": as_of, "market.inputs": ["rates"], "portfolio": "book.csv", "models": "random-walk"}
    return orsa.load_inputs(orsa.configure(None, base | settings), files)


def store(inputs, folder):
    archived = {role: [(file.name, file.content) for file in group] for role, group in inputs.files.items()}
    config = inputs.config.model_dump(mode="json")
    return write_run(str(folder), "orsa", inputs.as_of, config=config, inputs=archived, tables={}, files={})


def warnings_of(inputs):
    return [finding.message for finding in inputs.findings if finding.check == "not arrived"]


@pytest.mark.parametrize(
    ("market", "named"),
    [
        (treasuries("2022-09-29", DGS1="2022-09-30"), "DGS2 ends on 2022-09-29"),
        (treasuries("2022-09-30", DGS30="2022-08-31"), "DGS30 ends on 2022-08-31"),
        (treasuries("2022-09-27"), "DGS1 ends on 2022-09-27"),
        (treasuries("2022-09-29"), "DGS1 ends on 2022-09-29"),
        (treasuries("2022-09-30", "W-FRI", DGS5="2022-09-23"), "DGS5 ends on 2022-09-23"),
        (treasuries("2022-09-30", "BME", DGS5="2022-08-31"), "DGS5 ends on 2022-08-31"),
    ],
)
def test_every_live_series_is_awaited_and_a_run_by_hand_warns(market, named):
    inputs = inputs_of(market, "2022-09-30")
    with pytest.raises(LateDataError, match=named):
        orsa.check_arrived(inputs)
    tables = {
        "run": pd.DataFrame({"item": ["rates", "portfolio"], "value": ["files", "file"]}),
        "findings": pd.DataFrame(inputs.findings),
    }
    assert named in caveats(RunView(tables))[0]


@pytest.mark.parametrize(
    ("market", "as_of", "settings"),
    [
        (treasuries("2021-05-28"), "2021-05-31", {}),  # Memorial Day
        (treasuries("2024-03-28"), "2024-03-31", {}),  # Good Friday, then a weekend
        (treasuries("2022-09-29"), "2022-09-30", {"market.holidays": ["2022-09-30"]}),
        (treasuries("2022-09-30", DGS30="2022-09-12"), "2022-09-30", {"market.ended": "DGS30"}),
        (treasuries("2022-09-30", DGS30="2022-07-29"), "2022-09-30", {}),  # not live last month
        (treasuries("2022-10-28", "W-FRI"), "2022-10-31", {}),
    ],
)
def test_a_holiday_or_an_ended_series_is_no_delay(market, as_of, settings):
    inputs = inputs_of(market, as_of, **settings)
    orsa.check_arrived(inputs)
    assert not warnings_of(inputs)


def test_a_gap_that_later_values_follow_is_not_awaited():
    market = treasuries("2022-10-03")
    lines = market[0].content.splitlines(keepends=True)
    market[0] = SourceFile("DGS1.csv", b"".join(line for line in lines if not line.startswith(b"2022-09-30")))
    inputs = inputs_of(market, "2022-09-30")
    orsa.check_arrived(inputs)
    assert "DGS1 ends on 2022-09-29" in warnings_of(inputs)[0]

    market[0] = SourceFile("DGS1.csv", b"".join(line for line in lines if not line.startswith(b"2022-09")))
    with pytest.raises(LateDataError, match="DGS1 ends on 2022-08-31"):
        orsa.check_arrived(inputs_of(market, "2022-09-30"))


@pytest.mark.parametrize("days", [1, 3, 15])
def test_days_that_a_vendor_has_padded_have_not_arrived(days):
    rates = (100 * curve_frame(456, start="2021-01-01")).round(4)
    rates.iloc[-days:] = rates.iloc[-days - 1]
    inputs = inputs_of([SourceFile("r.csv", rates.to_csv().encode())], "2022-09-30", **{"market.quotes": "zero"})
    with pytest.raises(LateDataError, match=f"ends on {rates.index[-days - 1]:%Y-%m-%d}"):
        orsa.check_arrived(inputs)


@pytest.mark.parametrize("content", [b"", b"observation_date,DGS30\n", b"<!doctype html><html>Busy</html>"])
def test_a_file_that_is_still_being_copied_is_late(content, tmp_path):
    store(inputs_of(treasuries("2022-08-31"), "2022-08-31"), tmp_path)
    market = [*treasuries("2022-09-30")[:-1], SourceFile("DGS30.csv", content)]
    with pytest.raises(LateDataError, match="DGS30"):
        orsa.check_arrived(inputs_of(market, "2022-09-30", store=str(tmp_path)))


def test_a_series_of_the_last_stored_month_is_awaited_though_its_file_is_gone(tmp_path):
    store(inputs_of(treasuries("2022-08-31"), "2022-08-31"), tmp_path)
    for market in (treasuries("2022-09-30")[:-1], treasuries("2022-09-30", DGS30="2021-06-30")):
        with pytest.raises(LateDataError, match="DGS30 ends on 2022-08-31"):
            orsa.check_arrived(inputs_of(market, "2022-09-30", store=str(tmp_path)))
        orsa.check_arrived(inputs_of(market, "2022-09-30", store=str(tmp_path), **{"market.ended": "DGS30"}))


def test_a_backfill_leaves_a_monthly_run_its_own_portfolio(tmp_path):
    day = "2022-08-31"
    now = inputs_of(treasuries("2022-09-30"), day, value=80, portfolio_date="2022-09-30")
    monthly = inputs_of(treasuries(day), day, value=85)
    kept = orsa.own_portfolio(store(monthly, tmp_path), now.config, now.files)
    assert (kept["portfolio"], kept["market"]) == (monthly.files["portfolio"], now.files["market"])
    backfilled = inputs_of(treasuries(day), day, value=85, portfolio_date=day)
    assert orsa.own_portfolio(store(backfilled, tmp_path), now.config, now.files) is None


@pytest.mark.parametrize(
    "text",
    [
        "compute:\n- cluster_options: {password: hunter2}",
        "compute: tls://u:hunter2@127.0.0.1:1",
        "store: [sftp://u:hunter2@127.0.0.1/x]",
        "model_settings: [{token: hunter2}]",
        "compute: {cluster_options: {password: *hunter2}}",
    ],
)
def test_a_faulty_configuration_does_not_quote_its_secrets(text, tmp_path):
    (tmp_path / "run.yaml").write_text(text)
    with pytest.raises(InputError) as fault:
        orsa.configure(tmp_path / "run.yaml")
    assert "hunter2" not in str(fault.value)


def test_a_stored_month_is_out_of_date_when_its_own_inputs_change(tmp_path):
    def changes(stored, now):
        return orsa.changed_inputs(store(stored, tmp_path), now.config, now.files)

    day = date(2022, 9, 30)
    complete = inputs_of(treasuries("2022-09-30"), day)
    later = treasuries("2022-10-31")
    assert changes(complete, complete) == []
    assert changes(complete, inputs_of(later[::-1], day)) == []
    assert changes(inputs_of(treasuries("2022-09-29", DGS1="2022-09-30"), day), complete) == ["the quotes"]
    assert changes(complete, inputs_of(later, day, value=80)) == ["the portfolio or its spreads"]
    dated = {"value": 80, "portfolio_date": "2022-10-31"}
    stale = inputs_of(treasuries("2022-10-28"), day, **dated)
    assert changes(stale, inputs_of(later, day, **dated)) == ["the portfolio or its spreads"]

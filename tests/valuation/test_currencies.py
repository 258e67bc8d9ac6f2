"""Other currencies and followed series, on invented files with flat curves, so that values can be worked by hand."""

import numpy as np
import pandas as pd
import pytest

from curvecast import orsa
from curvecast.errors import InputError
from curvecast.market import Scenario

DATES = pd.date_range(end="2025-12-31", periods=96, freq="ME")
DOLLAR = {"USD": {"curve": "dollar", "rate": 0.8}}
SERIES = {
    **{
        f"{curve} {years}": {"curve": curve, "tenor": f"{years}Y"}
        for curve in ("euro", "dollar")
        for years in (1, 10, 30)
    },
    **{name: {"quote": "price"} for name in ("INDEX", "HOUSES", "dollar price")},
    **{name: {"quote": "spread", "unit": "percent"} for name in ("ALL", "TRIPLE B", "COVERED")},
}
LEVELS = {"euro": 2, "dollar": 4, "INDEX": 100, "HOUSES": 100, "ALL": 1, "TRIPLE B": 1.5, "COVERED": 0.4}


@pytest.fixture
def inputs_of(tmp_path):
    """Every series wanders, and ends at its level; the dollar's price ends at 0.8."""
    steps = np.random.default_rng(0).normal(0, 0.02, (len(DATES), len(SERIES)))
    ends = [0.8 if name == "dollar price" else LEVELS.get(name) or LEVELS[name.split()[0]] for name in SERIES]
    table = pd.DataFrame(ends * np.exp(steps.cumsum(axis=0) - steps.sum(axis=0)), DATES, list(SERIES))

    def load(*rows, history=table, **settings):
        history.to_csv(tmp_path / "market.csv", index_label="date")
        (tmp_path / "book.csv").write_text(
            "\n".join(["id,side,kind,maturity,amount,currency,class,rating,curve", *rows])
        )
        market = {"inputs": [str(tmp_path / "market.csv")], "currency": "EUR", "quotes": "zero", "unit": "percent"}
        small = {"models": "historical", "horizons": "12m", "paths": 200, "solvency.paths": 100, "backtest.paths": 100}
        config = {"market": market | {"series": SERIES}, "portfolio": str(tmp_path / "book.csv"), "currencies": DOLLAR}
        return orsa.load_inputs(orsa.configure(None, config | small | {"stress.methods": "basel"} | settings))

    load.table = table
    return load


def sheet_of(inputs):
    return orsa.value_inputs(inputs).sheet


@pytest.mark.parametrize("rate", [0.8, "0.8", "dollar price"])
def test_a_foreign_asset_is_discounted_on_its_own_curve_and_converted(inputs_of, rate):
    inputs = inputs_of("a,asset,cashflow,10,100,USD,,,", currencies={"USD": {"curve": "dollar", "rate": rate}})
    assert sheet_of(inputs).values().assets == pytest.approx(0.8 * 100 * np.exp(-0.4))


def test_a_foreign_liability_has_its_own_regulatory_curve(inputs_of):
    """At a quoted tenor, Smith-Wilson gives back the quote."""
    dollar = {"USD": DOLLAR["USD"] | {"cra": "0bp", "va": "50bp"}}
    sheet = sheet_of(inputs_of("l,liability,cashflow,10,100,USD,,,", currencies=dollar))
    assert sheet.values().liabilities == pytest.approx(0.8 * 100 * (np.exp(0.04) + 0.005) ** -10)


def test_a_move_of_the_home_curve_leaves_a_foreign_one_alone(inputs_of):
    inputs = inputs_of("a,asset,cashflow,10,100,USD,,,", "b,asset,cashflow,10,100,,,,")
    history, _ = inputs.history
    for curve, worth in {"euro": (-0.4, -0.3), "dollar": (-0.5, -0.2)}.items():
        alone = history.select(history.columns_of(curve))
        after = sheet_of(inputs).under(alone, alone.values[-1:] + 0.01)
        assert after.assets[0] == pytest.approx(80 * np.exp(worth[0]) + 100 * np.exp(worth[1]))


def test_each_holding_follows_the_most_specific_series(inputs_of):
    expected = {
        "named,asset,cashflow,5,1,,corporate,BBB,COVERED": "COVERED",
        "rated,asset,cashflow,5,1,,corporate,Baa3,": "TRIPLE B",
        "classed,asset,cashflow,5,1,,corporate,AA,": "ALL",
        "covered,asset,cashflow,5,1,,covered,BBB,": "COVERED",
        "state,asset,cashflow,5,1,,eea-government,BBB,": "",
        "plain,asset,cashflow,5,1,,,,": "",
        "owed,liability,cashflow,5,1,,corporate,BBB,": "",
        "ACME,asset,equity,,1,,type-1,BBB,": "INDEX",
        "HOUSES,asset,equity,,1,,,,": "HOUSES",
        "office,asset,property,,1,,,,": "HOUSES",
        "units,asset,fund,,1,,,,": "",
    }
    follows = {"BBB": "TRIPLE B", "corporate": "ALL", "covered": "COVERED", "equity": "INDEX", "property": "HOUSES"}
    assert list(inputs_of(*expected, follows=follows).portfolio["follows"]) == list(expected.values())


def test_a_spread_widens_for_its_followers_alone(inputs_of):
    sheet = sheet_of(inputs_of("a,asset,cashflow,10,100,USD,,,ALL", "b,asset,cashflow,10,100,,,,"))
    after = sheet.after(Scenario(spreads={"ALL": np.array([0.01])}))
    assert after.assets[0] == pytest.approx(80 * np.exp(-0.5) + 100 * np.exp(-0.2))
    assert after.gain_beside_rates[0] == pytest.approx(80 * (np.exp(-0.5) - np.exp(-0.4)))


def test_risks_without_a_history_are_named_with_their_values(inputs_of):
    history = inputs_of.table.copy()
    history.iloc[:-1, history.columns.str.startswith("dollar")] = np.nan
    rows = ["a,asset,cashflow,10,100,USD,corporate,A,", "b,asset,property,,70,,,,", "c,asset,equity,,30,,,,INDEX"]
    tables = orsa.run_tables(inputs_of(*rows, history=history))
    dollars = pytest.approx(80 * np.exp(-0.4))
    assert tables["risks_left_out"].set_index("risk")["value"].to_dict() == {
        "property": 70,
        "credit spreads": dollars,
        "USD exchange rate": dollars,
        "USD interest rates": dollars,
    }
    assert "property (on 70)" in tables["findings"].set_index("check").loc["risk left out", "message"]
    split = tables["risk_split"].query("model == 'historical'").set_index("risk")["alone"]
    whole = tables["risk"].query("model == 'historical' and level == 0.995")["value_at_risk"].item()
    assert split["shares"] == pytest.approx(whole)


@pytest.mark.parametrize(
    ("row", "settings", "message"),
    [
        ("a,asset,cashflow,5,1,JPY,,,", {}, "position a: it is in JPY, but the run is in EUR.*JPY: {curve: NAME, rate"),
        ("a,asset,cashflow,5,1,,,,dollar", {}, "it is in EUR, and its curve 'dollar' in USD|its curve 'dollar' is in"),
        ("a,asset,cashflow,5,1,USD,,,euro", {}, "it is in USD, and its curve 'euro' in EUR"),
        ("a,liability,cashflow,5,1,GBP,,,", {"currencies": DOLLAR | {"GBP": {"rate": 1.1}}}, "needs a curve in GBP"),
        ("a,asset,cash,,1,USD,,,", {"currencies": {"USD": {"curve": "usd", "rate": 1}}}, "hold no curve 'usd'"),
        ("a,asset,cash,,1,USD,,,", {"currencies": {"USD": {"rate": "ALL"}}}, "currencies.USD.rate: "),
        ("a,asset,cash,,1,USD,,,", {"currencies": {"USD": {"rate": -1}}}, "currencies.USD.rate: -1 is no price"),
        ("a,asset,cash,,1,,,,", {"currencies": {"EUR": {"rate": 1}}}, "it is the run's own"),
        ("a,asset,equity,,1,,,,INDX", {}, "no file holds prices of the name 'INDX'"),
        ("a,asset,equity,,1,,,,", {"follows": {"equity": "ALL"}}, "needs a series of prices"),
        ("a,asset,equity,,1,,,,", {"follows": {"shares": "INDEX"}}, "follows.shares: it is no class, kind or rating"),
        ("a,asset,equity,,1,,,,", {"follows": {"equity": "INDX"}}, "no file holds prices or spreads named 'INDX'"),
    ],
)
def test_what_does_not_fit_is_refused(inputs_of, row, settings, message):
    with pytest.raises(InputError, match=message):
        sheet_of(inputs_of(row, **settings))


def test_a_curve_that_is_known_to_be_in_a_currency_is_used_in_no_other(inputs_of):
    series = {name: own | {"currency": "USD"} if own.get("curve") == "dollar" else own for name, own in SERIES.items()}
    refused = {
        r"currencies\.GBP\.curve: 'dollar' is in USD": {"GBP": {"curve": "dollar", "rate": 1.1}},
        r"Name it in currencies\.USD\.curve": {"USD": {"rate": 0.8}},
    }
    for message, currencies in refused.items():
        with pytest.raises(InputError, match=message):
            sheet_of(inputs_of("a,asset,cashflow,10,100,,,,", currencies=currencies, **{"market.series": series}))
    at_home = inputs_of("a,asset,cashflow,10,100,,,,", currencies={}, **{"market.series": series})
    assert sheet_of(at_home).values().assets == pytest.approx(100 * np.exp(-0.2))


def test_on_a_quarterly_index_a_year_is_four_quarters(inputs_of):
    history = inputs_of.table.copy()
    history.loc[history.index.month % 3 != 0, "HOUSES"] = np.nan
    _, horizons, _ = orsa.model_history(inputs_of("HOUSES,asset,property,,70,,,,", history=history))
    assert [horizon.text for horizon in horizons] == ["4q"]

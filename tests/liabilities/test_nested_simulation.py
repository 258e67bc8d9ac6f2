"""The nested simulation and the validation of the policies' fit, as stages of a run."""

import pickle

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import assert_same_tables, cli, curve_frame
from policy_cases import write_firm

from curvecast._parallel import in_process
from curvecast.errors import InputError
from curvecast.liabilities.policies import _book, _least_squares
from curvecast.orsa import STAGES, Results, configure, load_inputs, run_stages, run_tables, value_inputs
from curvecast.orsa._proxy_outlook import year_end_scenarios
from curvecast.orsa.stages import _nested
from curvecast.report import run_report

CHECKS = ("fit-policies", "simulate-nested")
PRODUCTS = {
    "with-profit": [
        {"term": 12, "guaranteed_rate": 0.03, "profit_share": 0.9, "fee": 0.005},
        {"term": 20, "guaranteed_rate": 0.005, "profit_share": 0.9, "fee": 0.005, "premium": 4},
    ],
    "unit-linked": [{"product": "unit-linked", "guarantee": 105, "death_guarantee": 100, "fee": 0.01}],
    "annuity-option": [{"product": "annuity-option", "guaranteed_rate": 0.062, "annuity_years": 20}],
}
LAPSING = {"mortality": "deaths.csv", "lapses": "4%", "dynamic_lapses": True, "expenses": 0.2, "follows": "INDEX"}
SMALL = {
    "models": ["random-walk"],
    "horizons": ["12m"],
    "paths": 1000,
    "backtest": {"paths": 100},
    "solvency": {"paths": 100, "years": 3},
    "stress": {"methods": ["basel"]},
}


def firm(folder, product="with-profit", rate=0.03, as_of="2025-12-31", **policies):
    """Ten years of month ends that end with the 10-year rate at `rate`, and some cash against the policies."""
    path = write_firm(folder, PRODUCTS[product], policies=LAPSING | policies, paths=400)
    history = curve_frame(120, "ME", start="2016-01-01")
    history = 100 * (history + rate - history["10Y"].iloc[-1])
    history["INDEX"] = 100 * np.exp(np.random.default_rng(1).normal(0, 0.05, 120).cumsum())
    history.loc[:as_of].round(4).to_csv(folder / "rates.csv")
    (folder / "assets.csv").write_text("id,side,kind,maturity,amount,curve\ncash,asset,cashflow,0,300,\n")
    market = {"inputs": "rates.csv", "quotes": "zero", "currency": "EUR", "series": {"INDEX": {"quote": "price"}}}
    settings = yaml.safe_load(path.read_text()) | SMALL | {"market": market, "regulation": {}, "as_of": as_of}
    path.write_text(yaml.safe_dump(settings))
    return path


def checked(path, parallel=in_process, names=CHECKS):
    stages = [stage for stage in STAGES if stage.name in names]
    return Results.join(run_stages(stages, load_inputs(configure(path)), parallel, uses_cache=False))


def hedge(path):
    """Add the zero bonds and shares that follow the policies best in the run's scenarios, by least squares."""
    inputs = load_inputs(configure(path))
    sheet = value_inputs(inputs).sheet
    moved = sheet.market.after(year_end_scenarios(sheet.market, inputs.history[0], inputs.headline_model, 300, 7))
    terms = np.array([5.0, 10, 20])
    prices = np.column_stack([moved.discount_curve.discount(terms), moved.growth("INDEX"), np.ones(300)])
    *bonds, shares, _ = np.linalg.lstsq(prices, sheet.reacting[0].best_estimate(moved))[0]
    rows = [f"zero {term:g},asset,cashflow,{term:g},{amount:.4f}," for term, amount in zip(terms, bonds, strict=True)]
    rows.append(f"shares,asset,equity,,{max(shares, 0.01):.4f},INDEX")
    with (path.parent / "assets.csv").open("a") as assets:
        assets.write("\n".join(rows))


def doubts(results):
    return [finding.message for finding in results.findings if finding.check == "proxy in doubt"]


@pytest.mark.parametrize("rate", [0.03, 0.005, -0.005])
@pytest.mark.parametrize("product", PRODUCTS)
def test_the_fitted_value_at_risk_is_within_3_percent_of_the_nested_one(tmp_path, monkeypatch, product, rate):
    fits = []
    fit = _book.fit_policies
    # The assets do not enter the fit, so the hedged firm may share it.
    monkeypatch.setattr(_book, "fit_policies", lambda *given: fits[0] if fits else fits.append(fit(*given)) or fits[0])
    path = firm(tmp_path, product, rate)
    unhedged = checked(path, names=CHECKS[1:]).tables["nested_simulation"].iloc[0]
    hedge(path)
    hedged = checked(path, names=CHECKS[1:]).tables["nested_simulation"].iloc[0]
    print(product, rate, unhedged["nested"], hedged["nested"], unhedged["difference"], hedged["difference"])
    assert hedged["nested"] < 0.5 * unhedged["nested"]
    for row in (unhedged, hedged):
        assert row["scenarios"] == 1000
        assert row["fitted"] != row["nested"]
        assert row["fitted"] == pytest.approx(row["nested"], rel=0.03)


def test_a_run_fits_each_book_once_and_its_nested_figure_is_that_of_scenarios_valued_one_by_one(tmp_path, monkeypatch):
    fits = []
    fit = _book.fit_policies
    monkeypatch.setattr(_book, "fit_policies", lambda *given: fits.append(1) or fit(*given))
    path = firm(tmp_path)
    inputs = load_inputs(configure(path, {"paths": 200}))
    assert cli("value", path).status == 0
    assert not fits
    tables = run_tables(inputs, as_workers_would)
    assert len(fits) == 2  # no running yield is set, so the monthly change also fits the book at last month's yields

    sheet = value_inputs(inputs).sheet
    year = year_end_scenarios(sheet.market, inputs.history[0], inputs.headline_model, 200, inputs.config.seed)
    losses = [sheet.values().own_funds - sheet.after(year.rows([row])).own_funds[0] for row in range(200)]
    nested = tables["nested_simulation"].iloc[0]
    assert sorted(losses)[-2] - 1e-9 <= nested["nested"] <= max(losses) + 1e-9
    assert nested["fitted"] == pytest.approx(tables["risk"].query("level == 0.995")["value_at_risk"].iloc[0])
    assert len(tables["policy_fit"]) == 5
    assert not (tables["findings"]["check"] == "proxy in doubt").any()
    report = run_report(tables, {})
    assert "in each of 200 one-year scenarios" in report
    assert "Year 3, with rates shocked up" in report


def as_workers_would(function, shared, items):
    """Each item in a copy of what is shared, and the last one first."""
    sent = pickle.dumps(shared)
    return reversed([function(pickle.loads(sent), item) for item in reversed(items)])


def test_any_map_gives_the_same_tables(tmp_path):
    path = firm(tmp_path, "unit-linked", nested_scenarios=230)
    tables = checked(path).tables
    assert tables["nested_simulation"]["scenarios"].item() == 230
    assert_same_tables(tables, checked(path, as_workers_would).tables)


def test_later_quotes_change_nothing(tmp_path):
    path = firm(tmp_path, "annuity-option", as_of="2024-12-31", nested_scenarios=100)
    tables = checked(path).tables
    firm(tmp_path, "annuity-option", nested_scenarios=100)
    path.write_text(path.read_text().replace("2025-12-31", "2024-12-31"))
    assert pd.read_csv(tmp_path / "rates.csv")["date"].max() == "2025-12-31"
    assert_same_tables(tables, checked(path).tables)


def test_a_poor_fit_is_a_warning_on_the_first_screen(tmp_path, monkeypatch):
    fit_surface = _least_squares.fit_surface

    def overdone(points, values, emphasis):
        return fit_surface(points, values[0] + 1.2 * (values - values[0]), emphasis=emphasis)

    monkeypatch.setattr(_least_squares, "fit_surface", overdone)
    tables = run_tables(load_inputs(configure(firm(tmp_path, "annuity-option"), {"paths": 200})))
    assert tables["nested_simulation"]["difference"].item() == pytest.approx(0.2, abs=0.01)
    first_screen = run_report(tables, {}).partition("Warnings on the figures")[2].partition("</section>")[0]
    assert "least-squares fit is poor" in first_screen
    assert "overstates the 99.5% value at risk" in first_screen


def test_a_large_book_is_nested_in_fewer_scenarios_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(_nested, "_STEPS", 400 * 40 * 150)  # paths, steps and scenarios
    results = checked(firm(tmp_path, "annuity-option"), names=CHECKS[1:])
    assert results.tables["nested_simulation"]["scenarios"].item() == 150
    assert any("only 150 scenarios" in finding.message for finding in results.findings)


def test_it_can_be_turned_off_but_not_made_meaningless(tmp_path):
    for off in ("off", False, 0):
        results = checked(firm(tmp_path, nested_scenarios=off), names=CHECKS[1:])
        assert not results.tables
        assert any(finding.place == "policies.nested_scenarios" for finding in results.findings)
    for faulty in (20, True):
        with pytest.raises(InputError, match="nested_scenarios"):
            configure(firm(tmp_path, nested_scenarios=faulty))

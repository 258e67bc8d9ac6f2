"""Stresses of several risks, on invented files with flat curves, so that the stressed files can be written by hand."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from curvecast import orsa
from curvecast.errors import InputError
from curvecast.market import Scenario
from curvecast.orsa.stages._stresses import rank_stresses
from curvecast.schemas import StressSettings
from curvecast.schemas.results import declaration_of
from curvecast.stress import likeliest_move

DATES = pd.date_range(end="2025-12-31", periods=96, freq="ME")
TENORS = (1, 5, 10, 20)
RATES = {f"{curve} {years}": {"curve": curve, "tenor": f"{years}Y"} for curve in ("euro", "dollar") for years in TENORS}
SERIES = RATES | {
    "INDEX": {"quote": "price"},
    "dollar price": {"quote": "price"},
    "CREDIT": {"quote": "spread", "unit": "percent"},
}
LEVELS = {"euro": 2, "dollar": 4, "INDEX": 100, "dollar price": 0.8, "CREDIT": 1.5}
STEPS = np.random.default_rng(0).normal(0, 0.03, (len(DATES), len(SERIES)))
ENDS = [LEVELS.get(name) or LEVELS[name.split()[0]] for name in SERIES]
HISTORY = pd.DataFrame(ENDS * np.exp(STEPS.cumsum(axis=0) - STEPS.sum(axis=0)), DATES, list(SERIES))

COLUMNS = ["id", "side", "kind", "maturity", "amount", "market_value", "currency", "class", "rating", "curve"]
BOOK = pd.DataFrame(
    [
        ("state", "asset", "cashflow", 20, 900, 580, "EUR", "eea-government", "AA", ""),
        ("bank", "asset", "cashflow", 10, 400, 290, "EUR", "corporate", "A", ""),
        ("mill", "asset", "cashflow", 5, 200, 160, "EUR", "corporate", "BBB", "CREDIT"),
        ("pool", "asset", "cashflow", 5, 100, 89, "EUR", "covered", "AAA", ""),
        ("yankee", "asset", "cashflow", 10, 200, 120, "USD", "corporate", "BBB", ""),
        ("listed", "asset", "equity", None, 120, 120, "EUR", "type-1", "", "INDEX"),
        ("private", "asset", "fund", None, 30, 30, "EUR", "", "", ""),
        ("office", "asset", "property", None, 80, 80, "EUR", "", "", ""),
        ("pensions", "liability", "cashflow", 30, 1700, None, "EUR", "", "", ""),
        ("endowments", "liability", "cashflow", 8, 300, None, "EUR", "", "", ""),
    ],
    columns=COLUMNS,
).set_index("id")
REGULATION = {"va": "20bp", "ufr": "3.3%", "symmetric_adjustment": "4%"}


@dataclass
class Firm:
    folder: Path
    book: pd.DataFrame = field(default_factory=BOOK.copy)
    history: pd.DataFrame = field(default_factory=HISTORY.copy)
    regulation: dict = field(default_factory=REGULATION.copy)
    solvency: dict = field(default_factory=lambda: {"risk_margin_base": 20, "life": 40})

    def inputs(self):
        self.history.to_csv(self.folder / "market.csv", index_label="date")
        self.book.to_csv(self.folder / "book.csv")
        market = {"inputs": [str(self.folder / "market.csv")], "currency": "EUR", "quotes": "zero", "unit": "percent"}
        config = {
            "market": market | {"series": SERIES},
            "portfolio": str(self.folder / "book.csv"),
            "currencies": {"USD": {"curve": "dollar", "rate": "dollar price"}},
            "regulation": self.regulation,
            "solvency": self.solvency,
        }
        return orsa.load_inputs(orsa.configure(None, config))

    def today(self):
        return orsa.value_inputs(self.inputs()).assessment

    def stressed(self, **stress):
        inputs = self.inputs()
        settings = StressSettings.model_validate({"methods": [], "reverse_ratios": []} | stress)
        return rank_stresses(orsa.value_inputs(inputs), inputs.history[0], settings, "EUR", {})

    def move_rates(self, curve, changes):
        """By tenor, in percent. The bonds keep their spreads."""
        for years, change in zip(TENORS, changes, strict=True):
            self.history.loc[DATES[-1], f"{curve} {years}"] += change
            in_currency = self.book["currency"] == {"euro": "EUR", "dollar": "USD"}[curve]
            self.scale(self.book.index[in_currency & (self.book["maturity"] == years)], np.exp(-change / 100 * years))

    def widen(self, **changes):
        for name, change in changes.items():
            self.scale([name], np.exp(-change * self.book.loc[name, "maturity"]))

    def scale(self, names, ratio):
        self.book.loc[names, "market_value"] *= ratio

    def move_price(self, name, ratio):
        self.history.loc[DATES[-1], name] *= ratio


@pytest.fixture
def firm(tmp_path):
    return Firm(tmp_path)


def assert_is_fresh_valuation(results, name, fresh):
    row = results.tables["stresses"].set_index("scenario").loc[name]
    position = fresh.today()
    assert (row["own_funds"], row["requirement"]) == pytest.approx(
        (float(position.own_funds), float(position.requirement)), rel=1e-7
    )
    charges = results.tables["stress_capital"].query("scenario == @name").set_index("module")["charge"]
    assert {"spread", "equity", "property", "currency", "concentration", "scr"} <= set(charges.index)
    expected = {module: float(fresh.capital().charges[module]) for module in charges.index}
    assert charges.to_dict() == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("regime", ["smith-wilson", "solvency2-2027"])
def test_a_combined_stress_is_a_fresh_valuation_of_the_stressed_files(firm, regime):
    firm.regulation["regime"] = regime
    crisis = {
        "rates": {"1Y": "-60bp", "10Y": "-150bp"},
        "spreads": "250bp",
        "equity": "-20%",
        "property": "-25%",
        "currencies": {"USD": "-10%"},
        "va": {"by": "15bp"},
        "ufr": {"to": "3%"},
        "symmetric_adjustment": "follow",
    }
    results = firm.stressed(scenarios={"crisis": crisis})
    for curve in ("euro", "dollar"):
        firm.move_rates(curve, [-0.6, -1.0, -1.5, -1.5])
    firm.widen(bank=0.025, mill=0.025, pool=0.025, yankee=0.025)
    firm.scale(["listed", "private"], 0.8)
    firm.scale(["office"], 0.75)
    firm.move_price("dollar price", 0.9)
    # An adjustment of 4% puts the index at 1.16 times its mean; (1.16 x 0.8 - 1.08) / 2 = -7.6%.
    firm.regulation |= {"va": "35bp", "ufr": "3%", "symmetric_adjustment": "-7.6%"}
    assert_is_fresh_valuation(results, "crisis", firm.today())
    assert all(declaration_of(name, table) for name, table in results.tables.items())

    moves = results.tables["stress_moves"].set_index("factor")
    assert moves.loc["EUR VA", ["change", "level"]].tolist() == pytest.approx([0.0015, 0.0035])
    assert moves.loc["EUR UFR", ["change", "level"]].tolist() == pytest.approx([-0.003, 0.03])
    assert moves.loc[["USD 5Y", "USD/EUR", "all property"], "change"].tolist() == pytest.approx([-0.01, -0.1, -0.25])
    losses = results.tables["stress_losses"].set_index("risk")["loss"]
    assert losses[["shares", "property", "currencies"]].tolist() == pytest.approx([30, 20, 9.6])
    assert losses.sum() == pytest.approx(results.tables["stresses"]["loss"].item())


def test_spreads_go_by_the_most_specific_key_and_rates_by_currency(firm):
    spreads = {"AA": "9%", "AAA": "9%", "covered": "30bp", "Baa1": "3%", "corporate": "1%"}
    results = firm.stressed(scenarios={"credit": {"spreads": spreads, "rates": {"USD": "1%"}}})
    firm.widen(bank=0.01, mill=0.03, pool=0.003, yankee=0.03)
    firm.move_rates("dollar", [1, 1, 1, 1])
    assert_is_fresh_valuation(results, "credit", firm.today())
    idle = [finding.place for finding in results.findings if finding.check == "no effect"]
    assert idle == ["stress.scenarios.credit.spreads.AA", "stress.scenarios.credit.spreads.AAA"]


def test_a_va_that_a_stress_brings_in_keeps_a_fixed_alpha(firm):
    firm.regulation |= {"va": "0bp", "alpha": 0.2}
    results = firm.stressed(scenarios={"relief": {"va": "+30bp", "spreads": {"eea-government": "1%"}}})
    firm.regulation["va"] = "30bp"
    firm.widen(state=0.01)
    assert_is_fresh_valuation(results, "relief", firm.today())
    assert any("no key fits bonds worth 635" in finding.message for finding in results.findings)


def test_an_episode_moves_every_series_and_typed_moves_come_on_top(firm):
    start, end = "2020-01-31", "2020-09-30"
    results = firm.stressed(
        episodes={"2020": {"start": start, "end": end}},
        scenarios={"worse": {"episode": "2020", "rates": "-50bp", "equity": "-10%", "spreads": {"rest": "1%"}}},
    )
    change = HISTORY.loc[end] - HISTORY.loc[start]
    ratio = HISTORY.loc[end] / HISTORY.loc[start]
    assert 1.5 + change["CREDIT"] > HISTORY["CREDIT"].min()  # so that the floor under spreads plays no part
    for curve in ("euro", "dollar"):
        firm.move_rates(curve, [change[f"{curve} {years}"] for years in TENORS])
    firm.widen(mill=change["CREDIT"] / 100)
    firm.scale(["listed"], ratio["INDEX"])
    firm.move_price("dollar price", ratio["dollar price"])
    assert_is_fresh_valuation(results, "2020", firm.today())

    for curve in ("euro", "dollar"):
        firm.move_rates(curve, [-0.5] * 4)
    firm.widen(bank=0.01, mill=0.01, pool=0.01, yankee=0.01)
    firm.scale(["listed", "private"], 0.9)
    assert_is_fresh_valuation(results, "worse", firm.today())
    (left_out,) = [finding.message for finding in results.findings if finding.check == "not stressed"]
    assert "property (on 80)" in left_out
    unmoved = results.tables["unmoved_risks"].set_index("risk")["value"].to_dict()
    expected = {"property": 80, "funds": 30, "credit spreads": 290 + 89 + 96, "spreads of EEA governments": 580}
    assert unmoved == pytest.approx(expected)


def test_the_worst_episode_is_that_of_all_the_factors(firm):
    firm.book = BOOK.loc[["listed"]]
    firm.solvency = {}
    worst = firm.stressed(methods=["historical"], worst=1).tables["stresses"]
    index = HISTORY["INDEX"]
    lowest_ratio = min((index / index.shift(months)).min() for months in range(1, 13))
    assert worst["loss"].item() == pytest.approx(120 * (1 - lowest_ratio))


def test_scenarios_compose(firm):
    sheet = firm.today().sheet
    settings = StressSettings(scenarios={"a": {"rates": {"EUR": {"5Y": "1%", "20Y": "0bp"}}, "spreads": "1%"}})
    stress = orsa.stress_scenario(settings.scenarios["a"], sheet.market, firm.inputs().history[0])
    batch = Scenario.of_all_curves(np.array([1.0, 10.0]), np.array([[0.01, 0.0], [-0.005, 0.002]]))
    at_once = sheet.after(batch.then(stress)).own_funds
    for row in range(2):
        in_turn = sheet.market.after(batch.rows(slice(row, row + 1))).after(stress)
        assert sheet.values(in_turn).own_funds == pytest.approx(at_once[row], rel=1e-9)


def test_each_sensitivity_is_a_fresh_valuation(tmp_path):
    table = Firm(tmp_path).stressed().tables["ratio_sensitivities"].set_index("sensitivity")
    lower_ratings = BOOK["rating"].replace({"AAA": "AA", "AA": "A", "A": "BBB", "BBB": "BB"})
    edits = {
        "today": lambda firm: None,
        "interest rates +50 bp": lambda firm: [firm.move_rates(curve, [0.5] * 4) for curve in ("euro", "dollar")],
        "interest rates -50 bp": lambda firm: [firm.move_rates(curve, [-0.5] * 4) for curve in ("euro", "dollar")],
        "corporate spreads +50 bp": lambda firm: firm.widen(bank=0.005, mill=0.005, pool=0.005, yankee=0.005),
        "government spreads +50 bp": lambda firm: firm.widen(state=0.005),
        "shares -25%": lambda firm: firm.scale(["listed", "private"], 0.75),
        "property -25%": lambda firm: firm.scale(["office"], 0.75),
        "USD +10%": lambda firm: firm.move_price("dollar price", 1.1),
        "USD -10%": lambda firm: firm.move_price("dollar price", 0.9),
        "UFR -15 bp": lambda firm: firm.regulation.update(ufr="3.15%"),
        "VA to zero": lambda firm: firm.regulation.update(va="0bp"),
        "all ratings one step lower": lambda firm: firm.book.update(lower_ratings),
    }
    assert list(table.index) == list(edits)
    for name, edit in edits.items():
        firm = Firm(tmp_path)
        edit(firm)
        fresh = firm.today().today()
        figures = table.loc[name, ["own_funds", "requirement", "solvency_ratio"]].tolist()
        assert figures == pytest.approx(np.array([fresh.own_funds, fresh.requirement, fresh.ratio]), rel=1e-7), name


def test_a_reverse_stress_of_one_foreign_share_has_a_closed_form(firm):
    """Its logarithm is linear in those of the index and the dollar, so the likeliest move is a regression on it."""
    firm.book = BOOK.loc[["listed"]].assign(currency="USD")
    firm.solvency = {}
    tables = firm.stressed(reverse_losses=24).tables
    past = np.log(HISTORY[["INDEX", "dollar price"]]).diff(12).dropna().to_numpy()
    moments = past.T @ past / len(past)
    needed = np.log(1 - 24 / 96)
    assert tables["reverse_stresses"]["standard_deviations"].item() == pytest.approx(-needed / np.sqrt(moments.sum()))
    moves = tables["stress_moves"].set_index("factor")["change"]
    expected = np.expm1(needed * moments.sum(axis=1) / moments.sum())
    assert moves[["INDEX", "USD/EUR"]].tolist() == pytest.approx(expected, rel=1e-4)


def test_a_reverse_stress_reaches_the_ratio_with_several_risks(firm):
    tables = firm.stressed(reverse_ratios="100%").tables
    assert tables["stresses"]["solvency_ratio"].item() == pytest.approx(1.0, abs=1e-6)
    assert set(tables["stress_moves"]["kind"]) == {"rate", "spread", "price", "exchange rate"}


def test_the_likeliest_move_does_not_depend_on_the_series_units():
    scales = np.array([1e-6, 1e-3, 1.0, 1e3])
    changes = np.random.default_rng(0).standard_normal((200, 4)).cumsum(axis=1) * scales
    exposure = np.array([5, -2, 0.5, -3]) / scales
    moments = changes.T @ changes / 200
    move, distance = likeliest_move(changes, lambda moves: 10 - moves @ exposure)
    np.testing.assert_allclose(move, 10 * moments @ exposure / (exposure @ moments @ exposure), rtol=1e-5)
    assert distance == pytest.approx(10 / np.sqrt(exposure @ moments @ exposure))


def test_the_likeliest_move_is_found_at_a_jump():
    """As when the binding direction of rates changes the correlations."""
    changes = np.sqrt(2) * np.eye(2)
    move, distance = likeliest_move(changes, lambda moves: 4 - moves[:, 0] - 3 * (moves[:, 0] > 2.3))
    assert (*move, distance) == pytest.approx((2.3, 0, 2.3), abs=1e-6)


def test_a_move_that_touches_nothing_is_named(firm):
    firm.book = BOOK.loc[["state"]]
    idle = {"spreads": "1%", "equity": "-1%", "property": "-1%", "currencies": {"USD": "1%"}, "ufr": "-1bp"}
    results = firm.stressed(scenarios={"s": idle | {"rates": {"USD": "1%"}}})
    places = {finding.place.removeprefix("stress.scenarios.s.") for finding in results.findings}
    assert places == {"spreads", "equity", "property", "currencies.USD", "ufr", "rates.USD"}


@pytest.mark.parametrize(
    ("stress", "message"),
    [
        ({"currencies": {"GBP": "-10%"}}, r"stress\.scenarios\.s\.currencies\.GBP: it is no foreign currency"),
        ({"rates": {"GBP": "1%"}}, r"s\.rates\.GBP: the run has no curve"),
        ({"spreads": {"goverment": "1%"}}, r"s\.spreads\.goverment: it is no class or rating"),
        ({"spreads": {"A+": "1%", "A-": "2%"}}, "another key means the same"),
        ({"ufr": {"to": "-15bp"}}, r"s\.ufr: it would be -0\.15%"),
        ({"symmetric_adjustment": {"to": "-12%"}}, "the rules allow 10% either way"),
    ],
)
def test_an_unknown_name_or_impossible_level_stops_the_run(firm, stress, message):
    with pytest.raises(InputError, match=message):
        firm.stressed(scenarios={"s": stress})


@pytest.mark.parametrize(
    ("stress", "message"),
    [
        ({"va": "20bp"}, "could be a change or a level"),
        ({"symmetric_adjustment": "-10%"}, "could be a change or a level"),
        ({"ufr": {"by": "1bp", "to": "3%"}}, "either `by`"),
        ({"equity": -0.4}, "not a rate with its unit"),
        ({"equity": "-140%"}, "cannot fall by more than 100%"),
        ({"rates": {"USD": "1%", "10Y": "1%"}}, "mixes tenors and currencies"),
        ({"year": 2}, "moves nothing"),
        ({"episode": "2008"}, "not under stress.episodes"),
        ({"symmetric_adjustment": "follow"}, "cannot follow"),
    ],
)
def test_a_doubtful_stress_is_refused(stress, message):
    with pytest.raises(InputError, match=message):
        orsa.configure(None, {"stress": {"scenarios": {"s": stress}}})


def test_a_stress_survives_the_manifest():
    stress = {"rates": {"1Y": "-1%", "18M": "1bp"}, "spreads": {3: "1%"}, "va": "-5bp", "ufr": {"to": "3%"}}
    settings = StressSettings(scenarios={"s": stress | {"equity": "-1%", "symmetric_adjustment": "follow"}})
    assert StressSettings.model_validate(settings.model_dump(mode="json")) == settings

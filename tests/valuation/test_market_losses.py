"""From a portfolio file to the market modules' losses, on flat curves, so that figures can be worked by hand."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from curvecast import orsa
from curvecast.instruments import PayoffInstrument, _registry
from curvecast.market import CREDIT_GRADES, CreditGrade, CurveMove, Scenario
from curvecast.regulation import StandardFormula, Volumes
from curvecast.valuation import holding_charges, kept_at_value, name_charges
from curvecast.valuation._lot import Lot
from curvecast.valuation.capital._losses import market_losses

RATE = 0.02  # continuous, in euros; 0.04 in dollars
TENORS = np.array([1.0, 10.0, 30.0])
LEVELS = {f"{curve} {years:g}": rate for curve, rate in (("euro", 2), ("dollar", 4)) for years in TENORS}
SERIES = {name: {"curve": name.split()[0], "tenor": f"{name.split()[1]}Y"} for name in LEVELS}
MODULES = ("interest_up", "interest_down", "equity_type_1", "equity_type_2", "property", "spread")


def row(name, kind="cashflow", side="asset", **cells):
    return {"id": name, "side": side, "kind": kind, "maturity": None} | {k.rstrip("_"): v for k, v in cells.items()}


def bond(name, maturity, value, **cells):
    """A zero bond at this market value."""
    return row(name, maturity=maturity, amount=value * 1.03**maturity, market_value=value, **cells)


@pytest.fixture
def valued(tmp_path):
    def value(*rows, **settings):
        market = pd.DataFrame(LEVELS | {"INDEX": 100}, pd.DatetimeIndex(["2025-12-31"]))
        market.to_csv(tmp_path / "market.csv", index_label="date")
        pd.DataFrame(rows, dtype=object).to_csv(tmp_path / "book.csv", index=False)
        config = {
            "market": {"inputs": [str(tmp_path / "market.csv")], "currency": "EUR", "quotes": "zero", "unit": "percent"}
            | {"series": SERIES | {"INDEX": {"quote": "price"}}},
            "portfolio": str(tmp_path / "book.csv"),
            "currencies": {"USD": {"curve": "dollar", "rate": 0.8}},
        }
        return orsa.value_inputs(orsa.load_inputs(orsa.configure(None, config | settings)))

    return value


def parameters_of(valuation):
    return StandardFormula(valuation.sheet.market.rulebook, valuation.settings).parameters


def holdings_of(valuation):
    return holding_charges(valuation.sheet, valuation.sheet.market, parameters_of(valuation)).set_index("id")


def names_of(valuation):
    return name_charges(valuation.sheet, valuation.sheet.market, parameters_of(valuation))


def lot_of(valuation, age=0, **changes):
    run_off = valuation.sheet.run_off
    return Lot(run_off, run_off.between(age), age, **changes)


def losses_of(valuation, *lots, scenario=None):
    return market_losses(lots, valuation.sheet.market.after(scenario or Scenario()), parameters_of(valuation))


def modified_duration(times, amounts, price):
    times, amounts = np.asarray(times, dtype=float), np.asarray(amounts, dtype=float)
    rate = brentq(lambda y: amounts @ (1 + y) ** -times - price, -0.2, 1, xtol=1e-15)
    return (times * amounts) @ (1 + rate) ** (-times - 1) / price


def test_the_worked_example_from_its_holdings(valued):
    """Assets of 1,000, with each charge worked by hand from Delegated Regulation 2015/35."""
    shares = [(f"{kind} {n}", kind) for kind, count in (("type-1", 10), ("type-2", 3)) for n in range(count)]
    valuation = valued(
        bond("Bund", 10, 400, class_="eea-government", duration=9),
        bond("senior", 5, 60, rating=2, issuer="Bank A", duration=4),
        bond("subordinated", 8, 20, rating=3, issuer="Bank A", duration=7),
        bond("covered", 7, 160, class_="covered", rating=0, issuer="Bank A", duration=6),
        bond("Utility", 14, 50, rating=3, duration=12),
        bond("loan", 0.5, 10, duration=0.5),
        row("foreign", maturity=12, amount=80, market_value=50, currency="USD", class_="other-government", rating=2)
        | {"duration": 11},
        row("building", "property", amount=110),
        *(row(name, "equity", amount=10, class_=kind) for name, kind in shares),
        *(row(f"grid {n}", "equity", amount=10, class_="infrastructure") for n in range(2)),
        row("bank", "cash", amount=70),
        **{"regulation.equity_index_ratio": 1.3, "solvency.default": 8, "solvency.life": 40},
    )
    expected = {
        "smith-wilson": (69.951395, 137.502159, 155.019017),
        "solvency2-2027": (71.324832, 137.284048, 154.808679),
    }
    for regime, (equity, whole_market, bscr) in expected.items():
        market = valuation.markets[regime]
        charges = valuation.assessment.capital(market).charges
        computed = [charges[name] for name in ("spread", "concentration", "property", "currency", "equity")]
        assert computed == pytest.approx([27.72, 20.040584, 27.5, 10, equity], abs=1e-6)
        with_given_interest = replace(valuation.assessment.losses(market), interest_up=0.0, interest_down=30.0)
        capital = StandardFormula(market.rulebook, valuation.settings).capital(with_given_interest, Volumes())
        assert [capital.charges["market"], capital.charges["bscr"]] == pytest.approx([whole_market, bscr], abs=1e-6)
    charged = names_of(valuation).query("charge > 0")
    assert list(zip(charged["issuer"], charged["charge"].round(9), strict=True)) == [
        ("Bank A", 17.55),
        ("Bank A", 1.2),
        ("Utility", 9.45),
        ("foreign", 1.2),
        ("building", 1.2),
    ]


@pytest.mark.parametrize(("count", "charge"), [(1, 98.70), (2, 65.34), (5, 32.87), (10, 13.28)])
def test_equal_names_of_one_step_are_not_rounded_up_by_noise(valued, count, charge):
    """500 of step 2 in assets of 1,000, each name in seven holdings of odd sizes."""
    parts = np.arange(1, 8) ** 0.5 / (np.arange(1, 8) ** 0.5).sum() * 500 / count
    held = [bond(f"{n}-{k}", 3 + k, x, rating="A", issuer=f"N{n}") for n in range(count) for k, x in enumerate(parts)]
    valuation = valued(bond("Bund", 5, 500, class_="eea-government"), *held)
    assert valuation.assessment.losses().concentration == pytest.approx(charge, abs=0.005)


def test_names_and_what_counts_in_the_assets(valued):
    valuation = valued(
        bond("a", 5, 100, rating="BBB", issuer="Bank"),
        bond("b", 5, 100, rating="A", class_="covered", issuer="BANK"),
        row("c", "equity", amount=50, class_="type-1", issuer="bank"),
        row("short", "equity", amount=-20, class_="type-1", issuer="Bank"),
        row("borrowed", maturity=5, amount=-500, rating="BBB", issuer="Bank"),
        row("cash", "cash", amount=900),
        row("receivable", "other", amount=900),
        row("swap", "swap", maturity=5, amount=900, coupon="5%"),
    )
    (name,) = names_of(valuation).itertuples()
    assert (name.exposure, name.assets, name.mean_step, name.step) == pytest.approx((250, 250, 3, 3))
    losses = valuation.assessment.losses()
    assert losses.concentration == pytest.approx(0.27 * 250 * 0.985)
    assert losses.spread == pytest.approx(100 * (0.025 + 0.014) * 5 / 1.03)
    assert losses.equity_type_1 == pytest.approx(0.39 * 30)


def test_spread_durations_of_each_kind_of_debt(valued):
    valuation = valued(
        row("fixed", "bond", maturity=10, amount=100, coupon="4%", market_value=93, rating="A"),
        row("floater", "frn", maturity=10, amount=100, coupon="1%", frequency=1, market_value=97),
        row("perpetual", "bond", maturity="perpetual", amount=100, coupon="5%", market_value=80),
        row("called", "bond", maturity="2050-12-31", call_date="2027-12-31", amount=100, coupon="4%", market_value=101),
    )
    years = np.arange(1, 11)
    repaid = 100 * (years == 10)
    expected = {
        "fixed": modified_duration(years, 4 + repaid, 93),
        "floater": modified_duration(years, 1 + 100 * np.expm1(RATE) + repaid, 97),
        "perpetual": 80 / 5,
        "called": modified_duration(np.array([365, 730]) / 365.25, [4, 104], 101),
    }
    assert holdings_of(valuation)["duration"].to_dict() == pytest.approx(expected, rel=1e-11)


def test_a_given_duration_ages_and_defaults_take_their_share(valued):
    valuation = valued(bond("long", 10, 100, rating="A", duration=4), bond("short", 2, 100, rating="A"))
    run_off = replace(valuation.sheet.run_off, default_rates=np.array([0.01, 0.01]))
    aged = Lot(run_off, run_off.between(3), age=3)
    value = 100 * 1.03**3 * np.exp(-0.03)
    losses = losses_of(valuation, pickle.loads(pickle.dumps(aged)))
    assert losses.spread == pytest.approx(value * 0.014 * 4 * 7 / 10)
    assert losses.concentration == pytest.approx(0.21 * 0.97 * value)


def test_rounding_does_not_carry_a_duration_over_a_jump_in_the_table(valued):
    """Step 4 is 46.5% at 20 years, and 46.6% just beyond."""
    held = [row(f"b{n}", "bond", maturity=25 + n, amount=1, coupon="4%", market_value=1, rating=4) for n in range(20)]
    valuation = valued(*(cells | {"duration": 20} for cells in held))
    nothing = Scenario.of_all_curves(TENORS, np.zeros((50, 3)))
    assert losses_of(valuation, lot_of(valuation), scenario=nothing).spread == pytest.approx(20 * 0.465, rel=1e-10)


def test_lots_share_their_names_unless_they_are_diversified(valued):
    first = valued(bond("a", 5, 100, rating="A", issuer="Bank"))
    second = valued(bond("Bund", 5, 100, class_="eea-government"), bond("b", 5, 100, rating="BBB", issuer="Bank"))
    plain = valued(bond("no class", 5, 100))
    units = np.array([2.0, 0.0, -1.0])
    losses = losses_of(first, lot_of(first), lot_of(second, units=units), lot_of(plain))
    assert losses.spread == pytest.approx(5 / 1.03 * np.array([1.4 + 2 * 2.5, 1.4, 1.4]))
    assert losses.concentration == pytest.approx([0.27 * (300 - 0.015 * 600), *[0.21 * (100 - 0.03 * 200)] * 2])
    diversified = losses_of(first, lot_of(first), lot_of(second, is_diversified=True))
    assert diversified.concentration == pytest.approx(0.21 * (100 - 0.03 * 300))
    undescribed = losses_of(plain, lot_of(plain))
    assert (undescribed.spread, undescribed.concentration) == (None, None)


def test_holdings_kept_at_their_value_are_still_charged(valued):
    valuation = valued(bond("debt", 5, 100, rating="BBB", duration=4), bond("unknown", 5, 50))
    kept = kept_at_value(valuation.portfolio, np.array([True, True]), np.array([100.0, 50.0]), "no reason")
    losses = replace(valuation, portfolio=kept).assessment.losses()
    assert (losses.spread, losses.equity_type_2) == pytest.approx((10, 0.49 * 50))
    assert losses.concentration == pytest.approx(np.hypot(0.27 * (100 - 2.25), 0.73 * (50 - 2.25)))


def test_a_typed_factor_replaces_the_tables(valued):
    held = (bond("abs", 5, 100, rating="A"), bond("other", 5, 100, rating="A"))
    valuation = valued(*held, **{"solvency.spread_factors": {"abs": "30%"}})
    assert valuation.assessment.losses().spread == pytest.approx(30 + 1.4 * 5 / 1.03)


class Put(PayoffInstrument):
    """Pays what its price is below 80."""

    kind = "put"
    follows_price = True

    def values(self, market, years_left):
        return self.positions["amount"].to_numpy() * np.maximum(80 - market.price("INDEX"), 0)[..., None]


class Guarantee(PayoffInstrument):
    """Makes up 400 where shares, property, dollars and BBB bonds, each worth 100 today, fall short of it."""

    kind = "guarantee"
    may_be_owed = True

    def values(self, market, years_left):
        bonds = 1 - years_left * np.asarray(market.credit_changes.get(CreditGrade("corporate", 3), 0.0))[..., None]
        others = market.growth("", "shares") + market.growth("", "property") + market.growth("USD/EUR")
        return np.maximum(400 - 100 * (bonds + others[..., None]), 0)


def test_options_and_guarantees_are_valued_again_under_each_shock(valued, monkeypatch):
    monkeypatch.setattr(_registry, "_BUILT_IN", (*_registry._BUILT_IN, Put, Guarantee))
    _registry.instrument_kinds.cache_clear()
    try:
        valuation = valued(
            row("shares", "equity", amount=100, class_="type-1", curve="INDEX"),
            row("put", "put", maturity=1, amount=1, curve="INDEX"),
            row("guarantee", "guarantee", "liability", maturity=4, amount=1),
        )
        losses = valuation.assessment.losses()
        falls = Scenario(prices={"INDEX": np.array([1.0, 0.5])})
        after = losses_of(valuation, lot_of(valuation), scenario=falls)
        traced = holdings_of(valuation)
    finally:
        _registry.instrument_kinds.cache_clear()
    assert losses.equity_type_1 == pytest.approx(39 - (80 - 61))
    assert after.equity_type_1 == pytest.approx([20, 0])
    assert (losses.equity_type_2, losses.property, losses.spread) == pytest.approx((49, 25, 10))
    assert losses.currency["USD"] == pytest.approx((0, 25))
    assert traced.loc["guarantee", ["spread", "currency_rise_USD", "currency_fall_USD"]].tolist() == pytest.approx(
        [10, 0, 25]
    )


@pytest.fixture
def mixed(valued):
    """Every kind of holding, with odd dates, in two currencies."""
    random = np.random.default_rng(1)
    debts = [
        row(f"debt {n}", "frn" if n % 7 == 0 else "bond", amount=100 + 3000 * (n < 3))
        | {"maturity": "perpetual" if n % 50 == 1 else str(np.datetime64("2026-03-01") + random.integers(14_000))}
        | {"coupon": f"{random.uniform(0.5, 1.4) if n % 7 == 0 else random.uniform(2, 6):.2f}%"}
        | {"frequency": random.choice([1, 2, 4]), "price": random.uniform(97, 103), "rating": random.integers(2, 4)}
        | {"issuer": f"name {n % 40}", "currency": "USD" if n % 5 == 0 else "", "duration": 6 if n % 9 == 0 else None}
        for n in range(300)
    ]
    return valued(
        *debts,
        row("shares", "equity", amount=2000, class_="type-1", curve="INDEX"),
        row("fund", "fund", amount=500, currency="USD"),
        row("house", "property", amount=6000),
        row("swap", "swap", maturity="2040-05-17", amount=5000, coupon="3%", market_value=400),
        row("overdraft", "cash", "liability", amount=300),
        row("payable", "other", "liability", amount=200),
        row("pensions", side="liability", maturity=25, amount=40_000),
        row("dollar pensions", side="liability", maturity=10, amount=4000, currency="USD"),
    )


def test_the_holdings_add_up_to_the_losses(mixed):
    holdings = holdings_of(mixed)
    losses = mixed.assessment.losses()
    assert holdings["value"].to_numpy() == pytest.approx(mixed.sheet.positions()["value"].to_numpy())
    assert holdings[list(MODULES)].sum().tolist() == pytest.approx([float(getattr(losses, name)) for name in MODULES])
    by_holding = holdings[["currency_rise_USD", "currency_fall_USD"]].sum()
    assert by_holding.to_numpy() == pytest.approx(np.array(losses.currency["USD"]))
    assert losses.currency["USD"][1] == pytest.approx(0.25 * holdings["currency_exposure"].sum())
    assert np.linalg.norm(names_of(mixed)["charge"]) == pytest.approx(losses.concentration)
    insurance = holdings.loc[["pensions", "dollar pensions"], "value"].sum()
    assert mixed.assessment.volumes().best_estimate == pytest.approx(insurance)


def batch(count=40):
    random = np.random.default_rng(2)
    return Scenario(
        other_curves=CurveMove(TENORS, random.normal(0, 0.01, (count, 1)) + random.normal(0, 0.002, (count, 3))),
        prices={"INDEX": random.lognormal(0, 0.3, count), "USD/EUR": random.lognormal(0, 0.1, count)},
        credit={grade: random.normal(0.01, 0.01, count) for grade in CREDIT_GRADES},
    )


@pytest.mark.parametrize("age", [0, 4])
def test_a_batch_gives_what_each_scenario_gives_alone(mixed, age):
    """A batch interpolates discount factors and durations, and screens the names. One scenario does none of that."""
    lot = lot_of(mixed, age)
    together = losses_of(mixed, lot, scenario=batch())
    for number in range(0, 40, 5):
        alone = losses_of(mixed, lot, scenario=batch().rows(slice(number, number + 1)))
        for name in ("spread", "concentration"):
            assert getattr(together, name)[number] == pytest.approx(getattr(alone, name)[0], rel=1e-10)


def test_a_scenario_without_a_value_spoils_no_other(mixed):
    whole = batch()
    spoilt = replace(whole, credit={grade: np.r_[np.nan, moves[1:]] for grade, moves in whole.credit.items()})
    expected, found = (mixed.assessment.after(scenario).requirement for scenario in (whole, spoilt))
    assert np.isnan(found[0])
    assert found[1:] == pytest.approx(expected[1:], rel=1e-10)


def test_own_funds_alone_and_a_batch_in_parts(mixed, monkeypatch):
    whole = mixed.assessment.after(batch())
    monkeypatch.setattr("curvecast.valuation._solvency._MOST_SCENARIOS", 15)
    assert np.array(mixed.assessment.after(batch())) == pytest.approx(np.array(whole), rel=1e-10)
    assert mixed.assessment.own_funds_after(batch()) == pytest.approx(whole.own_funds, rel=1e-12)


def test_a_stress_gives_what_a_run_on_that_market_gives(valued):
    def held(value, shares):
        return (
            row("bond", "bond", maturity=12, amount=100, coupon="4%", market_value=value, rating="BBB"),
            row("shares", "equity", amount=shares, class_="type-1"),
            row("pension", side="liability", maturity=20, amount=100),
        )

    def price(spread):
        return 4 * np.exp(-(RATE + spread) * np.arange(1, 13)).sum() + 100 * np.exp(-(RATE + spread) * 12)

    stress = Scenario(credit={CreditGrade("corporate", 3): np.array([0.03])}, asset_prices={"shares": np.array([0.6])})
    stressed = valued(*held(price(0.01), 50)).assessment.after(stress)
    assert np.ravel(stressed) == pytest.approx(np.array(valued(*held(price(0.04), 30)).assessment.today()))

"""Worked examples of the standard formula.

The factors and aggregations were confirmed with the package solvency2 0.5.0. The six charges of 100, 100, 50, 80, 20
and 30, and the equal names, are published in the repository jonmaestro10/Actuarial.
"""

from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from curvecast.errors import InputError
from curvecast.regulation import MarketLosses, StandardFormula, Volumes, rulebook
from curvecast.schemas import SolvencySettings

TODAY = "smith-wilson"
NEW = "solvency2-2027"
DURATIONS = np.array([0.5, 3, 7.5, 10, 12, 17, 20, 25, 100])
UNRATED = np.nan
LIFE = {
    "life_premiums": 100,
    "life_premiums_before": 70,
    "guaranteed": 820,
    "discretionary": 30,
    "capital_at_risk": 500,
}


def formula(regime=TODAY, **settings):
    return StandardFormula(rulebook(regime), SolvencySettings(**settings))


@pytest.mark.parametrize("regime", [TODAY, NEW])
@pytest.mark.parametrize(
    ("holding_class", "step", "percent"),
    [
        ("corporate", 0, [0.9, 2.7, 5.75, 7, 8, 10.5, 12, 14.5, 52]),
        ("corporate", 1, [1.1, 3.3, 7, 8.5, 9.5, 12, 13.5, 16, 53.5]),
        ("corporate", 2, [1.4, 4.2, 8.75, 10.5, 11.5, 14, 15.5, 18, 55.5]),
        ("corporate", 3, [2.5, 7.5, 16.25, 20, 22, 27, 30, 32.5, 70]),
        ("corporate", 4, [4.5, 13.5, 28.75, 35, 38.6, 45, 46.5, 49.1, 86.6]),
        ("corporate", 5, [7.5, 22.5, 48, 58.5, 59.5, 62, 63.5, 66, 100]),
        ("corporate", 6, [7.5, 22.5, 48, 58.5, 59.5, 62, 63.5, 66, 100]),
        ("corporate", UNRATED, [3, 9, 19.25, 23.5, 25.9, 31.9, 35.5, 38, 75.5]),
        ("covered", 0, [0.7, 2.1, 4.75, 6, 7, 9.5, 11, 13.5, 51]),
        ("covered", 2, [1.4, 4.2, 8.75, 10.5, 11.5, 14, 15.5, 18, 55.5]),
        ("other-government", 1, [0] * 9),
        ("other-government", 2, [1.1, 3.3, 7, 8.5, 9.4, 11.9, 13.4, 15.9, 53.4]),
        ("other-government", UNRATED, [3, 9, 19.25, 23.5, 25.9, 31.9, 35.5, 38, 75.5]),
        ("eea-government", 4, [0] * 9),
    ],
)
def test_spread_factors(regime, holding_class, step, percent):
    factors = formula(regime).parameters.spread_bands(holding_class, step).factor(DURATIONS)
    np.testing.assert_allclose(100 * factors, percent, atol=1e-10)


@pytest.mark.parametrize(
    ("regime", "percent"), [(TODAY, [-10, -10, -4, 0, 10, 10]), (NEW, [-13, -11.5, -4, 0, 11, 13])]
)
def test_symmetric_adjustment(regime, percent):
    adjustments = formula(regime).parameters.symmetric_adjustment(np.array([0.7, 0.85, 1, 1.08, 1.3, 1.4]))
    np.testing.assert_allclose(100 * adjustments, percent, atol=1e-10)


def test_falls_of_shares_property_and_currencies():
    parameters = formula().parameters
    classes = ["type-1", "type-2", "", "strategic-1", "strategic-2", "infrastructure"]
    falls = [parameters.equity_fall(name, 0.1) for name in classes]
    assert falls == pytest.approx([0.49, 0.59, 0.59, 0.22, 0.22, 0.377])
    assert [name for name in classes if parameters.is_type_1(name)] == ["type-1", "strategic-1"]
    assert parameters.property_fall == parameters.currency_shock("EUR", "USD") == 0.25
    assert parameters.currency_shock("EUR", "DKK") == parameters.currency_shock("DKK", "EUR") == 0.0039
    assert parameters.currency_shock("SEK", "DKK") == 0.25


def test_concentration_table():
    parameters = formula().parameters
    thresholds, factors = parameters.concentration("ordinary", np.array([0, 1, 2, 3, 4, 5, 6, UNRATED]))
    assert list(100 * thresholds) == pytest.approx([3, 3, 3, 1.5, 1.5, 1.5, 1.5, 1.5])
    assert list(100 * factors) == pytest.approx([12, 12, 21, 27, 73, 73, 73, 73])
    _, factors = parameters.concentration("other-government", np.arange(7.0))
    assert list(100 * factors) == pytest.approx([0, 0, 12, 21, 27, 73, 73])


def concentration(parameters, names, assets=1000):
    charges = []
    for kind, step, exposure in names:
        threshold, factor = parameters.concentration(kind, step)
        charges.append(factor * max(0, exposure - threshold * assets))
    return np.linalg.norm(charges)


@pytest.mark.parametrize(("count", "charge"), [(1, 98.70), (2, 65.34), (5, 32.87), (10, 13.28)])
def test_concentration_in_equal_names(count, charge):
    names = [("ordinary", 2, 500 / count)] * count
    assert concentration(formula().parameters, names) == pytest.approx(charge, abs=0.005)


@pytest.mark.parametrize(
    ("regime", "up", "down", "market"),
    [(TODAY, 100, 0, 242.177621), (NEW, 100, 0, 242.177621), (TODAY, 0, 100, 285.744641), (NEW, 0, 100, 278.657496)],
)
def test_the_published_market_aggregation(regime, up, down, market):
    losses = MarketLosses(up, down, 100, 0, 50, spread=80, concentration=20, currency={"USD": (-30, 30)})
    assert formula(regime).capital(losses, Volumes()).charges["market"] == pytest.approx(market, abs=1e-6)


def example_losses(regime, up=0.0, down=30.0):
    """Assets of 1,000, with the equity index at 1.3 times its mean."""
    parameters = formula(regime).parameters
    bonds = [
        ("eea-government", UNRATED, 400, 9),
        ("corporate", 2, 60, 4),
        ("corporate", 3, 20, 7),
        ("covered", 0, 160, 6),
        ("corporate", 3, 50, 12),
        ("corporate", UNRATED, 10, 0.5),
        ("other-government", 2, 40, 11),
    ]
    names = [
        ("eea-government", UNRATED, 400),
        ("ordinary", 3, 80),
        ("covered", 0, 160),
        ("ordinary", 3, 50),
        ("ordinary", UNRATED, 10),
        ("other-government", 2, 40),
        ("property", UNRATED, 110),
    ]
    adjustment = parameters.symmetric_adjustment(1.3)
    fall = {name: parameters.equity_fall(name, adjustment) for name in ("type-1", "type-2", "infrastructure")}
    return MarketLosses(
        up,
        down,
        equity_type_1=100 * fall["type-1"],
        equity_type_2=30 * fall["type-2"] + 20 * fall["infrastructure"],
        property=110 * parameters.property_fall,
        spread=sum(value * parameters.spread_bands(kind, step).factor(years) for kind, step, value, years in bonds),
        concentration=concentration(parameters, names),
        currency={"USD": (-10, 10)},
    )


@pytest.mark.parametrize(
    ("regime", "equity", "market", "bscr"),
    [
        (TODAY, 69.951395, [123.092250, 137.502159], [141.173354, 155.019017]),
        (NEW, 71.324832, [124.363841, 137.284048], [142.390650, 154.808679]),
    ],
)
def test_the_example_up_to_the_bscr(regime, equity, market, bscr):
    losses = example_losses(regime, up=np.array([30.0, 0]), down=np.array([0, 30.0]))
    charges = formula(regime, default=8, life=40).capital(losses, Volumes()).charges
    expected = {"spread": 27.72, "concentration": 20.040584, "property": 27.5, "currency": 10, "equity": equity}
    for module, charge in (expected | {"market": market, "bscr": bscr, "scr": bscr}).items():
        np.testing.assert_allclose(charges[module], charge, atol=1e-6, rtol=0)


def example_capital(volumes=LIFE, growth=1.0, **settings):
    settings = {"default": 8, "life": 40, "absorption": 155.019017 - 120, "volumes": volumes} | settings
    return formula(**settings).capital(example_losses(TODAY), Volumes(850 * growth, growth))


def test_the_example_up_to_the_mcr():
    capital = example_capital()
    figures = [capital.charges[name] for name in ("operational", "absorption", "scr", "mcr")]
    assert figures == pytest.approx([4.64, -30, 129.659017, 32.414754], abs=1e-6)
    assert not capital.lacking
    assert example_capital(parameters={"mcr.corridor": ["0%", "100%"]}).mcr == pytest.approx(29.13)


def test_volumes_grow_with_the_liabilities():
    """0.45% of 1,700; all 35.019017 is absorbed within 60; twice 29.13 is over 45% of the SCR."""
    capital = example_capital(growth=2.0)
    assert capital.charges["operational"] == pytest.approx(7.65)
    assert capital.scr == pytest.approx(127.65)
    assert capital.mcr == pytest.approx(0.45 * 127.65)


def test_operational_risk_is_capped_but_unit_linked_expenses_are_not():
    volumes = {"non_life_premiums": 1000, "unit_linked_expenses": 8}
    capital = formula(volumes=volumes).capital(MarketLosses(np.array([50.0, 500.0]), 0), Volumes())
    assert list(capital.charges["operational"]) == pytest.approx([15 + 2, 30 + 2])


def test_provisions_by_kind_bear_their_own_rates():
    volumes = {"unit_linked": 1000, "non_life": 200, "non_life_minimum": 3}
    capital = formula(volumes=volumes).capital(MarketLosses(50, 0), Volumes(1700))
    assert capital.charges["operational"] == pytest.approx(0.0045 * 500 + 0.03 * 200)
    assert capital.mcr == pytest.approx(0.007 * 1000 + 0.021 * 500 + 3)


@pytest.mark.parametrize(("limit", "absorbed"), [(1000, 0.25 * 129.659017), (20, 20), (0, 0)])
def test_deferred_tax_absorbs_up_to_the_limit(limit, absorbed):
    capital = example_capital(tax_rate="25%", deferred_tax_limit=limit)
    assert capital.charges["absorption"] == pytest.approx(-30 - absorbed)
    assert capital.scr == pytest.approx(129.659017 - absorbed)


def test_typed_figures_win_and_the_computed_ones_stay_beside_them():
    capital = example_capital(spread=5, operational=9, minimum=11, minimum_floor=50)
    for module, typed, computed in (("spread", 5, 27.72), ("operational", 9, 4.64), ("mcr", 11, 50)):
        assert (capital.charges[module], capital.computed[module]) == pytest.approx((typed, computed))
        assert capital.sources[module] == "given"


def test_the_direction_that_binds_is_that_of_the_larger_net_charge():
    gross = MarketLosses(60, 100, currency={"USD": (20, 40)})
    net = replace(gross, interest_up=50, interest_down=10, currency={"USD": (0, -5)})
    capital = formula(volumes={"discretionary": 1000}).capital(gross, Volumes(1000), net)
    assert (capital.charges["interest"], capital.charges["currency"]) == (60, 20)
    assert capital.charges["absorption"] == pytest.approx(50 - np.sqrt(60**2 + 20**2 + 0.5 * 60 * 20))


def test_health_and_non_life_join_the_bscr():
    charges = np.array([50, 8, 40, 12, 30])
    matrix = np.array([[4, 1, 1, 1, 1], [1, 4, 1, 1, 2], [1, 1, 4, 1, 0], [1, 1, 1, 4, 0], [1, 2, 0, 0, 4]]) / 4
    capital = formula(default=8, life=40, health=12, non_life=30).capital(MarketLosses(50, 0), Volumes())
    assert capital.scr == pytest.approx(np.sqrt(charges @ matrix @ charges))


@pytest.mark.parametrize(
    ("settings", "lacking"),
    [
        ({}, ["spread", "concentration", "default", "life", "operational"]),
        ({"spread": 1, "other_risks": 1}, ["concentration", "operational"]),
        ({"non_life": 1, "volumes": {}}, ["spread", "concentration", "default"]),
    ],
)
def test_it_says_which_modules_it_lacks(settings, lacking):
    assert formula(**settings).capital(MarketLosses(1, 0), Volumes()).lacking == lacking


def test_an_override_replaces_a_value_and_its_source():
    slopes = ["1%", 0.02, 0, 0, 0]
    parameters = formula(NEW, parameters={"property.fall": "15%", "spread.covered.0.slopes": slopes}).parameters
    assert parameters.property_fall == 0.15
    assert parameters.spread_bands("covered", 0).factor(6.0) == pytest.approx(0.055)
    assert parameters.entries["spread.covered.0.slopes"].firmness == "given"
    assert parameters.entries["spread.covered.1.slopes"].firmness == "not established"


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"property.fal": 0.2}, "Did you mean property.fall"),
        ({"property.fall": 25}, "like 25% or 0.25"),
        ({"concentration.factors": 0.1}, "a list of 7 values"),
        ({"spread.band_starts": [0, 10, 5, 15, 20]}, "and rise"),
        ({"correlation.equity.spread": -1}, "contradict each other"),
    ],
)
def test_a_bad_override_is_refused(overrides, words):
    with pytest.raises(InputError, match=words):
        formula(parameters=overrides).capital(MarketLosses(1, 0), Volumes())


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"other_risks": 1, "life": 1}, "life would count twice"),
        ({"absorption": 1}, "volumes.discretionary"),
        ({"tax_rate": "25%"}, "needs deferred_tax_limit"),
        ({"deferred_tax_limit": 5}, "needs tax_rate"),
        ({"minimum_floor": 4}, "Give volumes"),
    ],
)
def test_settings_that_contradict_each_other_are_refused(settings, words):
    with pytest.raises(ValidationError, match=words):
        SolvencySettings(**settings)

"""Settings that would be taken without a word, and count for nothing or for something else than was meant."""

import pytest
from small_firm import BUND, OURS, small_firm, stage

from curvecast.errors import InputError

MIX = {"mix": [{"share": "100%", "kind": "cash"}]}


@pytest.fixture
def load(tmp_path):
    return lambda **settings: small_firm(tmp_path, OURS + BUND, **settings)


def crisis(**moves):
    return {"methods": [], "reverse_ratios": [], "scenarios": {"crisis": moves}}


@pytest.mark.parametrize(
    ("settings", "places"),
    [
        ({"solvency": {"life": 40, "other_correlation": 0.9}}, ["solvency.other_correlation"]),
        ({"solvency": {"other_risks": 40, "other_correlation": 0.9}}, []),
        ({"solvency": {"reinvestment": 20, "plan": MIX}}, ["solvency.reinvestment"]),
        ({"solvency": {"reinvestment": 20}}, []),
        (
            {"solvency": {"plan": {"stresses": {"crisis": 1}}}, "stress": crisis(rates="1%", year=3)},
            ["stress.scenarios.crisis.year"],
        ),
        ({"solvency": {"plan": {"stresses": {"crisis": 3}}}, "stress": crisis(rates="1%", year=3)}, []),
        ({"stress": {"shocks": {"twist": {"10Y": "1%", "120M": "-1%"}}}}, ["stress.shocks.twist"]),
    ],
)
def test_a_setting_that_another_makes_void_draws_a_warning(load, settings, places):
    assert [finding.place for finding in load(**settings).findings if finding.check == "not used"] == places


def test_a_combined_stress_cannot_give_a_tenor_twice(load):
    with pytest.raises(InputError, match="10Y and 120M are the same tenor"):
        load(stress=crisis(rates={"10Y": "1%", "120M": "-1%"}))


@pytest.mark.parametrize("volumes", [100, [100, 105, 110]])
def test_volumes_without_a_percent_sign_are_refused(load, volumes):
    with pytest.raises(InputError, match="Write it like 105%"):
        load(solvency={"plan": {"new_business": {"benefits": {"10Y": 5}, "volumes": volumes}}})


@pytest.mark.parametrize("move", [{"to": "50%"}, {"by": "-50%"}])
def test_a_stressed_volatility_adjustment_must_be_plausible(load, move):
    with pytest.raises(InputError, match=r"stress\.scenarios\.crisis\.va: it would be -?50%"):
        stage("stress", load(stress=crisis(va=move)))


def test_a_move_where_the_curves_are_extrapolated_is_remarked_on(load):
    moves = {
        "beyond the quotes": {"30Y": "0bp", "60Y": "-1%"},
        "beyond the liquid point": {"20Y": "0bp", "30Y": "-1%"},
        "flat there": {"1Y": "0bp", "20Y": "-1%", "60Y": "-1%"},
    }
    scenarios = {name: {"rates": move} for name, move in moves.items()}
    stress = crisis() | {"scenarios": scenarios, "shocks": {"long": {"30Y": "0bp", "60Y": "-1%"}}}
    findings = stage("stress", load(stress=stress)).findings
    assert {finding.place: finding.severity for finding in findings if "long end" in finding.message} == {
        "stress.shocks.long": "warning",
        "stress.scenarios.beyond the quotes.rates": "warning",
        "stress.scenarios.beyond the liquid point.rates": "note",
    }

import numpy as np
import pandas as pd
import pytest
from helpers import cli, curve_frame, curve_history, real_history, write_config
from sklearn.decomposition import FastICA

from curvecast.errors import ModelError
from curvecast.history import History
from curvecast.orsa import configure, load_inputs, stress_results, value_inputs
from curvecast.stress import basel_shocks, decompose, jade, likeliest_move, worst_episodes


def amari(product):
    sizes = np.abs(product)
    return sum((sizes / sizes.max(axis=axis, keepdims=True)).sum() - len(sizes) for axis in (0, 1)) / (
        2 * len(sizes) * (len(sizes) - 1)
    )


@pytest.mark.parametrize("seed", range(5))
def test_jade_separates_known_mixtures_as_fastica_does(seed):
    rng = np.random.default_rng(seed)
    sources = np.column_stack([rng.uniform(-1, 1, 10_000), rng.laplace(size=10_000), rng.exponential(size=10_000)])
    mixing = rng.standard_normal((3, 3))
    unmixing = jade(sources @ mixing.T)
    assert amari(unmixing @ mixing * sources.std(axis=0)) < 0.05
    assert amari(unmixing @ FastICA(3, random_state=0).fit(sources @ mixing.T).mixing_) < 0.05


def test_components_keep_their_meaning_and_ica_leaves_less_dependence(data):
    history = real_history(data / "research/dieboldli2006.txt", quotes="zero")
    now, before = decompose(history), decompose(history.until("2000-06-30"))
    assert (np.diag(np.corrcoef(now.shapes, before.shapes)[:3, 3:]) > 0.99).all()
    assert (
        now.dependence()["squared_cross_cumulants"] < decompose(history, "pca").dependence()["squared_cross_cumulants"]
    )
    scenarios = now.scenarios()
    assert len(scenarios) == 3 * 8 + 8
    np.testing.assert_allclose(
        scenarios.loc["IC corner 1% 99% 1%"], scenarios.loc[["IC1 1%", "IC2 99%", "IC3 1%"]].sum()
    )


def test_components_add_up_to_the_fitted_changes():
    history = curve_history(200, "ME")
    found = decompose(history)
    np.testing.assert_allclose(
        found.scores @ found.shapes.to_numpy(), history.values[12:] - history.values[:-12], atol=8e-4
    )


def test_basel_check_values_and_floor():
    """At 3.5 years with both sizes 100 bp, the steepener is +25.4 bp and the flattener -1.6 bp."""
    shocks = 1e4 * basel_shocks("JPY", np.array([3.5]))[3.5]
    assert list(shocks[["steepener (2016)", "flattener (2026)"]].round(1)) == [25.4, -1.6]
    floored = basel_shocks("EUR", np.array([1.0, 10.0, 60.0]), np.array([-0.02, 0.0, 0.05]))
    np.testing.assert_allclose(floored.loc["parallel down (2026)"], [0, -0.012, -0.0225])


def test_the_worst_episode_is_the_planted_one():
    frame = curve_frame(120, "ME", persistence=0.0)
    frame.iloc[50:] -= 0.03
    worst = worst_episodes(History.from_frame(frame), lambda changes: -changes.sum(axis=1), 1, 3)
    assert worst.index[0] == "2005-02-28 to 2005-03-31" and len(worst) == 3


def test_reverse_stress_of_a_linear_loss_has_a_closed_form():
    changes, exposure = np.random.default_rng(0).standard_normal((200, 4)).cumsum(axis=1), np.array([1, -2, 0.5, 3])
    moments = changes.T @ changes / 200
    move, distance = likeliest_move(changes, lambda moves: 10 - moves @ exposure)
    np.testing.assert_allclose(move, 10 * moments @ exposure / (exposure @ moments @ exposure), rtol=1e-5)
    assert distance == pytest.approx(10 / np.sqrt(exposure @ moments @ exposure))
    with pytest.raises(ModelError, match="no move within"):
        likeliest_move(changes, lambda moves: 1000 - moves @ exposure)


def test_the_catalogue_is_revalued_and_ranked(tmp_path):
    (tmp_path / "book.csv").write_text(
        "id,side,kind,maturity,amount\na,asset,cashflow,10,1000\nb,liability,cashflow,0,500\n"
    )
    own = {
        "shocks": {"twist": {"5Y": "0bp", "15Y": "200bp"}},
        "episodes": {"2003": {"start": "2003-01-31", "end": "2003-12-31"}},
    }
    own |= {"conditional": {"rise": {"hold": "10Y", "change": "1%"}}, "reverse_losses": "40", "reverse_ratios": "100%"}
    inputs = load_inputs(configure(write_config(tmp_path, "portfolio: book.csv"), {"stress": own}))
    valuation, rates = value_inputs(inputs), pd.read_csv(tmp_path / "rates.csv", index_col=0)["10Y"] / 100
    table = stress_results(inputs, inputs.history[0], valuation).tables["stresses"].set_index("scenario")
    worth = 1000 * np.exp(-10 * rates.iloc[-1])
    assert table.loc["twist", "loss"] == pytest.approx(worth * (1 - np.exp(-0.1)))
    assert table.loc["rise", "loss"] == pytest.approx(worth * (1 - np.exp(-0.1)), rel=0.03)
    assert table.loc["2003", "loss"] == pytest.approx(
        worth * (1 - np.exp(-10 * (rates["2003-12-31"] - rates["2003-01-31"])))
    )
    assert (table.loc["loss of 40", "loss"], table.loc["solvency ratio of 100%", "solvency_ratio"]) == pytest.approx(
        (40, 1), rel=1e-5
    )
    assert table["loss"].is_monotonic_decreasing and table["method"].nunique() == 8


@pytest.mark.parametrize(("method", "count"), [("ica", 32), ("pca", 32), ("historical", 5), ("basel", 14)])
def test_each_method_from_the_command_line(tmp_path, method, count):
    write_config(tmp_path)
    table = cli("stress", tmp_path / "rates.csv", "--method", method).table
    assert (list(table.columns), table["scenario"].nunique(), table["tenor"].nunique()) == (
        ["scenario", "tenor", "shock"],
        count,
        6,
    )
    assert 0.005 < table["shock"].abs().max() < 0.08


def test_a_reverse_stress_finds_a_near_loss_that_has_no_slope_today():
    changes = np.sqrt(3) * np.diag([3.0, 2.0, 1.0])
    _, distance = likeliest_move(changes, lambda moves: 1 - moves[:, 0] / 15 - moves[:, 2] ** 2 / 4)
    assert distance == pytest.approx(np.sqrt(4 - 0.16), abs=0.01)  # the least of x^2 + 4 (1 - x / 5)

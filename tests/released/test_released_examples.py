"""A release's own examples and the Python snippets of its docs, unchanged, on today's code.

The examples read real files. Those that take minutes run only with CURVECAST_SLOW_EXAMPLES=1.
"""

import os
import re
import runpy
import shutil
import subprocess
import sys
import types
from pathlib import Path

import numpy as np
import pytest
from helpers import write_rates
from matplotlib import pyplot as plt

from curvecast.tasks import cluster

RELEASE = Path(__file__).parent / "0.1.0"
EXAMPLES = RELEASE / "examples"
STORE = Path(__file__).parents[1] / "store" / "format-1"


def run_snippets(page, folder, monkeypatch):
    """The variables that a page's snippets leave behind, on ninety month ends of six tenors and a stored run."""
    write_rates(folder / "rates.csv", 90, "ME")
    shutil.copytree(STORE, folder / "orsa" / "runs")
    module = types.ModuleType("snippets")
    monkeypatch.setitem(sys.modules, "snippets", module)
    monkeypatch.chdir(folder)
    plt.switch_backend("agg")
    for block in re.findall(r"```python\n(.*?)```", (RELEASE / "snippets" / page).read_text("utf-8"), re.DOTALL):
        exec(block, vars(module))
    plt.close("all")
    return module


def example(name):
    """An example's functions, without running its main part."""
    return types.SimpleNamespace(**runpy.run_path(str(EXAMPLES / f"{name}.py")))


def run_example(name, *arguments):
    command = [sys.executable, EXAMPLES / f"{name}.py", *arguments]
    outcome = subprocess.run(command, capture_output=True, text=True, check=False)
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


def test_the_snippets_of_the_first_run(tmp_path, monkeypatch):
    left = run_snippets("first-run.md", tmp_path, monkeypatch)
    assert left.paths.shape == (1000, 12, 6)
    assert np.isfinite(left.paths).all()
    assert "value_at_risk" in left.risk


def test_the_snippets_that_add_a_model(tmp_path, monkeypatch):
    left = run_snippets("adding-a-model.md", tmp_path, monkeypatch)
    assert list(left.scores["model"]) == ["drift"] * 6


def test_the_stress_figures(data, tmp_path):
    run_example("stress_figures", data, tmp_path / "figure.png")
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")


def test_the_hjm_examples_models_on_its_two_curves(data):
    hjm = example("hjm_coverage")
    history = hjm.two_curves(data)
    assert history.curves == ["treasury", "swap"]
    january = hjm.BacktestSettings(start="2008-01-01", end="2008-01-31")
    for model in hjm.MODELS.values():
        forecasts, _ = hjm.rolling_forecasts(history, model, ["1w"], january)
        assert set(hjm.coverage_table(forecasts)["origins"]) == {4}  # the month's Fridays


def test_the_fgd_examples_forecasts(data):
    papers = example("fgd_papers")
    models = {name: papers.create_model(name, expanding=True) for name in ("fgd", "riskmetrics")}
    file = data / "datastream-style/usd-1996-2002.csv"
    forecasts = papers.forecasts(file, models, ["1d"], "2000-01-03", "2000-01-07")
    assert forecasts.groupby("model")["origin"].nunique().to_dict() == {"fgd": 5, "riskmetrics": 5}


def test_the_leagues_forecasts_on_a_cluster(data):
    league = example("league")
    us, _, _ = league.markets(data)
    rates = us.loc[:"1990", ["1Y", "3Y", "5Y", "10Y"]]
    with cluster(league.ComputeSettings(workers=1)) as parallel:
        forecasts = league.forecasts(rates, ["dns-var"], ["1m"], "1990-01-01", parallel, 100)
    assert list(league.score_table(forecasts)["origins"]) == [11] * 4  # January to November


def test_a_table_of_the_thesis(data, capsys):
    thesis = example("thesis")
    settings = {"nodes": 45, "decay": 1 / 24, "direct_penalty": 4.6416, "hidden_penalty": 774.2637}
    history = thesis.history_of(data / "fred/swaps-monthly")
    thesis.table("Table 3.9", history, 36, 36, [("stated", 0.0120, "dns-rvfl", settings)])
    printed, found = map(float, capsys.readouterr().out.splitlines()[-1].split()[1:3])
    assert found == pytest.approx(printed, rel=0.1)


@pytest.mark.skipif(os.environ.get("CURVECAST_SLOW_EXAMPLES") != "1", reason="CURVECAST_SLOW_EXAMPLES is not 1")
@pytest.mark.parametrize(
    ("name", "last_heading"),
    [
        ("hjm_coverage", "Share missed"),
        ("fgd_papers", "Clustering in time"),
        ("thesis", "Chapter B"),
        ("league", "| Model |"),
    ],
)
def test_a_whole_example(data, name, last_heading):
    assert last_heading in run_example(name, data)

"""A model added from outside, through the `curvecast.models` entry point of an installed distribution."""

import os

import numpy as np
from helpers import Outcome, start_cli

MODULE = '''
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from curvecast.models import FittedModel, Model


@dataclass(frozen=True, eq=False)
class FittedToy(FittedModel):
    drift: float

    def mean(self, steps):
        return self.history.values[-1] + self.drift * np.arange(1, steps + 1)[:, None]

    def simulate(self, steps, paths, rng):
        return self.mean(steps) + 0.01 * rng.choice([-1, 1], (paths, 1, 1))


class Toy(Model):
    """Every rate drifts, and ends one percentage point above or below that."""

    name: ClassVar[str] = "toy"
    drift: float = 0.0  # a step

    def fit(self, history):
        return FittedToy(history, self.drift)

    def minimum_history(self, unit, steps):
        return 3
'''
RATES = """date,1Y,5Y,10Y
2024-01-31,1.90,2.85,3.95
2024-02-29,2.05,2.95,3.90
2024-03-31,1.95,3.10,4.05
2024-04-30,2.00,3.00,4.00
"""


def forecast(folder, *options, registered_as="toy"):
    (folder / "toy_model.py").write_text(MODULE)
    (folder / "rates.csv").write_text(RATES)
    (metadata := folder / "toy_model-1.0.dist-info").mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: toy-model\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(f"[curvecast.models]\n{registered_as} = toy_model:Toy\n")
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    arguments = ["forecast", folder / "rates.csv", "--quotes", "zero", "--compounding", "continuous", *options]
    process = start_cli(*arguments, env={"PYTHONPATH": path})
    out, err = process.communicate()
    return Outcome(process.returncode, out, err)


def test_an_installed_model_forecasts_with_its_own_setting(tmp_path):
    """By hand: 2%, 3% and 4% today, plus twelve months of 5 basis points, give or take one point."""
    table = forecast(tmp_path, "--model", "toy", "--set", "toy.drift=0.0005", "--horizons", "12m").table
    assert list(table["model"]) == ["toy"] * 3
    expected = [[0.016, 0.026, 0.036], [0.026, 0.036, 0.046], [0.036, 0.046, 0.056]]
    np.testing.assert_allclose(table[["q0.005", "mean", "q0.995"]], expected, atol=1e-12)


def test_a_name_that_is_taken_is_refused(tmp_path):
    outcome = forecast(tmp_path, "--model", "historical", registered_as="historical")
    assert outcome.status == 2
    assert outcome.err == "error: toy_model:Toy: the model name 'historical' is taken. Register it under another.\n"

"""The scenarios that a proxy's design must cover."""

import numpy as np

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.market import MarketState, Scenario
from curvecast.models import Forecaster, Model, path_chunks, random_stream, ready_history
from curvecast.schemas import STEPS_A_YEAR, Horizon

_MOST_PATHS = 20_000
_TENORS = np.array([0.5, 1, 2, 3, 5, 7, 10, 12, 15, 20, 25, 30, 40, 50], dtype=np.float64)
STAND_IN_VOLATILITY = 0.009  # of each zero rate over a year
_STAND_IN_REACH = 8.0  # in logarithms of the tenor: how far apart two rates are when their correlation is 1/e


def year_end_scenarios(
    market: MarketState, history: History, model: Model, paths: int, seed: int, years: int = 1
) -> Scenario:
    """The model's moves over so many years. Over one, they are the first of those behind the value at risk.

    Raises:
        InputError: If the history is too short.
        ModelError: If the model fails.
    """
    units = [unit for unit in ("m", "q", "w", "d") if unit in model.units and history.supports(unit)]
    unit = units[0] if units else "m"
    steps = round(STEPS_A_YEAR[unit])
    known = ready_history(model, history, Horizon.parse(f"{steps}{unit}"))
    rng = random_stream(seed, model.name, known.dates[-1])
    chunks = path_chunks(Forecaster(model).at(known), years * steps, min(paths, _MOST_PATHS), rng)
    return market.scenario_to(known, np.concatenate([chunk[:, -1] for chunk in chunks]))


def stand_in_scenarios(paths: int, rng: np.random.Generator) -> Scenario:
    """Normal one-year moves of all curves, for a design that has no history to go by."""
    apart: Floats = np.abs(np.subtract.outer(np.log(_TENORS), np.log(_TENORS)))
    root = np.linalg.cholesky(np.exp(-apart / _STAND_IN_REACH))
    draws = rng.standard_normal((min(paths, _MOST_PATHS), len(_TENORS)))
    return Scenario.of_all_curves(_TENORS, STAND_IN_VOLATILITY * draws @ root.T)

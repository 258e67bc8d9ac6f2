"""The change since last month, recomputed from this run's inputs and taken one cause at a time."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.orsa._forecast import sampled_paths
from curvecast.orsa._inputs import Inputs, model_history
from curvecast.orsa._results import Results, facts
from curvecast.orsa._valuation import Valuation, value_inputs
from curvecast.schemas import Horizon
from curvecast.sources import read_portfolio
from curvecast.valuation import tail_risk


def movement_results(inputs: Inputs, now: Valuation) -> Results:
    try:
        return _movement(inputs, now) if now.bases else Results()
    except (InputError, ModelError) as failure:
        return Results(findings=(Finding("warning", "no comparison", "last month", str(failure)),))


def _movement(inputs: Inputs, now: Valuation) -> Results:
    if inputs.market.eiopa:
        raise InputError("the published curve is for this month alone, so last month's figures are not recomputed.")
    day, history = inputs.as_of.replace(day=1) - timedelta(1), inputs.history[0]
    given = inputs.files.get("previous_portfolio")
    portfolio = read_portfolio(given[0], inputs.config.market)[0] if given else now.sheet.at_fixed_spreads()
    quotes = inputs.market.quotes[inputs.market.quotes["known"] <= pd.Timestamp(day)]
    earlier = value_inputs(
        replace(inputs, as_of=day, market=replace(inputs.market, quotes=quotes), portfolio=portfolio)
    )
    held = earlier.sheet.at_fixed_spreads()
    alive = held[~(held["maturity_date"] < pd.Timestamp(inputs.as_of))].reset_index(drop=True)
    horizon = min(
        (item for item in model_history(inputs)[1] if item.unit in inputs.models[0].units),
        key=lambda item: abs(item.years - 1),
    )
    old, new = _outcomes(inputs, history.until(day), horizon), _outcomes(inputs, history, horizon)
    steps = {
        "last month": (earlier, old),
        "time": (replace(earlier, portfolio=alive, as_of=inputs.as_of), old),
        "curve": (replace(now, portfolio=alive), old),
        "portfolio": (now, old),
        "model": (now, new),
    }
    levels = np.array([_figures(valuation, *scenarios) for valuation, scenarios in steps.values()])
    table = pd.DataFrame(
        np.vstack([levels[0], np.diff(levels, axis=0), levels[-1]]), columns=["own_funds", "charge", "value_at_risk"]
    )
    table.insert(0, "step", [*steps, "this month"])
    return Results(
        {
            "movement": table,
            **facts(last_month=str(day), movement_horizon=horizon.text, previous_portfolio="file" if given else "same"),
        }
    )


def _outcomes(inputs: Inputs, history: History, horizon: Horizon) -> tuple[History, Floats]:
    known, ends = sampled_paths(
        inputs.models[0], history, horizon, inputs.config.paths, inputs.config.seed, horizon.steps
    )
    return known, ends[:, 0]


def _figures(valuation: Valuation, known: History, outcomes: Floats) -> tuple[float, float, float]:
    sheet, position = valuation.sheet, valuation.solvency.today(valuation.regime)
    if absent := sheet.exposure.equities.keys() - set(known.names):
        raise InputError(f"{min(absent)} is not in this month's portfolio, so its prices are not modelled.")
    return (
        float(position.own_funds),
        float(position.charge),
        tail_risk(sheet.values().own_funds - sheet.under(known, outcomes).own_funds, 0.995)[0],
    )

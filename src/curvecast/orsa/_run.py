"""A whole run in one call, without Prefect: for a notebook, and for recomputing a stored run."""

import pandas as pd

from curvecast._parallel import ParallelMap, in_process
from curvecast.orsa._backtest import backtest_model, score_backtests
from curvecast.orsa._factors import describe_history
from curvecast.orsa._inputs import Inputs, check_run, model_history
from curvecast.orsa._movement import movement_results
from curvecast.orsa._own_funds_backtest import backtest_own_funds
from curvecast.orsa._projection import solvency_results
from curvecast.orsa._publish import final_tables
from curvecast.orsa._results import Results
from curvecast.orsa._risk_neutral import risk_neutral_results
from curvecast.orsa._scenarios import simulate_risk
from curvecast.orsa._stresses import stress_results
from curvecast.orsa._valuation import describe_valuation, value_inputs


def run_tables(inputs: Inputs, spread: ParallelMap = in_process) -> dict[str, pd.DataFrame]:
    """The tables that the `orsa` flow stores. It writes nothing, and uses no cache."""
    check_run(inputs)
    config, valuation = inputs.config.model_copy(update={"cache": "off"}), value_inputs(inputs)
    history, horizons, gaps = model_history(inputs)
    parts = [
        describe_valuation(valuation, inputs),
        solvency_results(inputs, history, valuation),
        *(simulate_risk(history, valuation.sheet, model, horizons, config, spread) for model in inputs.models),
        stress_results(inputs, history, valuation),
        movement_results(inputs, valuation),
        risk_neutral_results(config, valuation),
        score_backtests([backtest_model(history, model, horizons, config, spread) for model in inputs.models]),
        backtest_own_funds(history, valuation.sheet, inputs.models, horizons, config, spread),
        describe_history(history),
        Results(findings=gaps),
    ]
    return final_tables(inputs, parts)

"""A whole run in one call, without Prefect: for a notebook, and for recomputing a stored run."""

import pandas as pd

from curvecast._parallel import ParallelMap, in_process
from curvecast.findings import findings_table
from curvecast.orsa._inputs import Inputs, check_run
from curvecast.orsa._publish import final_tables
from curvecast.orsa._results import Results, facts
from curvecast.orsa._valuation import value_inputs
from curvecast.orsa.stages import STAGES, position_results, reconcile, run_stages, solvency_today, trace_capital
from curvecast.orsa.stages._proxy import validate_proxy


def run_tables(inputs: Inputs, spread: ParallelMap = in_process) -> dict[str, pd.DataFrame]:
    """The tables that the `orsa` flow stores. It writes nothing, and uses no cache."""
    check_run(inputs)
    return final_tables(inputs, run_stages(STAGES, inputs, spread, uses_cache=False))


def position_tables(inputs: Inputs, *, traced: bool = True) -> dict[str, pd.DataFrame]:
    """Those of a run's tables that need only the valuation date's quotes: no history, and no model.

    Unless `traced`, those that trace the requirement are left out, which saves several valuations.
    """
    valuation = value_inputs(inputs)
    about = facts(name=inputs.config.name, as_of=str(inputs.as_of))
    stages = [
        position_results(valuation),
        reconcile(inputs, valuation),
        solvency_today(valuation),
        validate_proxy(inputs, valuation),
        trace_capital(valuation, inputs.config.regulation, findings_only=not traced),
    ]
    results = Results.join([*stages, Results(about, inputs.findings)])
    return {**results.tables, "findings": findings_table(results.findings)}

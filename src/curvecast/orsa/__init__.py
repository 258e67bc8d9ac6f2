"""A run, from its configuration to its stored tables. Flows only wrap what is here."""

from curvecast._released import load_released_names
from curvecast.orsa._audit import diff_runs, key_figures, verify_run
from curvecast.orsa._changed_inputs import changed_inputs, other_settings, own_portfolio
from curvecast.orsa._configure import configure
from curvecast.orsa._files import Files, gather_files
from curvecast.orsa._forecast import forecast_table, path_table
from curvecast.orsa._history import market_history
from curvecast.orsa._hull_white import hull_white_model, hull_white_paths
from curvecast.orsa._inputs import Inputs, backfill_config, check_run, load_inputs, model_history
from curvecast.orsa._limits import check_size
from curvecast.orsa._markets import market_states
from curvecast.orsa._months import check_arrived, month_ends, month_row, publish_backfill, scheduled_month_end
from curvecast.orsa._named_stresses import named_scenarios, stress_scenario
from curvecast.orsa._proxy_design import WrittenDesign, design_points, write_point_sets
from curvecast.orsa._publish import publish_backtest, publish_run
from curvecast.orsa._rates import load_market
from curvecast.orsa._real_world_set import write_real_world_set
from curvecast.orsa._results import Results
from curvecast.orsa._risk_neutral_set import write_risk_neutral_set
from curvecast.orsa._run import position_tables, run_tables
from curvecast.orsa._single_curve import single_curve
from curvecast.orsa._stress_shocks import stress_shocks
from curvecast.orsa._upgrade import Review, review_run
from curvecast.orsa._valuation import Valuation, value_inputs
from curvecast.orsa.stages import BACKTEST_STAGES, STAGES, Job, Run, Stage, run_stages
from curvecast.orsa.stages._factors import describe_history
from curvecast.orsa.stages._rate_backtest import check_backtest, score_backtests

__all__ = [
    "BACKTEST_STAGES",
    "STAGES",
    "Files",
    "Inputs",
    "Job",
    "Results",
    "Review",
    "Run",
    "Stage",
    "Valuation",
    "WrittenDesign",
    "backfill_config",
    "changed_inputs",
    "check_arrived",
    "check_backtest",
    "check_run",
    "check_size",
    "configure",
    "describe_history",
    "design_points",
    "diff_runs",
    "forecast_table",
    "gather_files",
    "hull_white_model",
    "hull_white_paths",
    "key_figures",
    "load_inputs",
    "load_market",
    "market_history",
    "market_states",
    "model_history",
    "month_ends",
    "month_row",
    "named_scenarios",
    "other_settings",
    "own_portfolio",
    "path_table",
    "position_tables",
    "publish_backfill",
    "publish_backtest",
    "publish_run",
    "review_run",
    "run_stages",
    "run_tables",
    "scheduled_month_end",
    "score_backtests",
    "single_curve",
    "stress_scenario",
    "stress_shocks",
    "value_inputs",
    "verify_run",
    "write_point_sets",
    "write_real_world_set",
    "write_risk_neutral_set",
]

load_released_names(__name__)

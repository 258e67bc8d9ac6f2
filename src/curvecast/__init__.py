"""The interest-rate engine for an insurer's Own Risk and Solvency Assessment.

    read_rates(rates)                       a history of zero rates, from files or a DataFrame
    read_portfolio(portfolio)               checked positions
    build_curve(rates, method)              one date's market or regulatory curve
    forecast(rates, model, horizons)        a model's mean and quantiles
    run_backtest(rates, models, horizons)   models tested on past dates
    stress_scenarios(rates, method)         shocks by tenor
    value(portfolio, rates)                 today's balance sheet and solvency ratio
    run(config)                             the whole monthly run
    open_run(location)                      a stored run

Each takes its command's options as keywords. Rates are decimals and tenors are years throughout.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from curvecast.notebook import (
        FindingWarning,
        build_curve,
        forecast,
        open_run,
        read_portfolio,
        read_rates,
        run,
        run_backtest,
        stress_scenarios,
        value,
    )

__version__ = "0.2.0"
__all__ = [
    "FindingWarning",
    "__version__",
    "build_curve",
    "forecast",
    "open_run",
    "read_portfolio",
    "read_rates",
    "run",
    "run_backtest",
    "stress_scenarios",
    "value",
]

if not TYPE_CHECKING:  # a type checker would let every misspelt name pass

    def __getattr__(name: str) -> object:
        """Load the verbs and the subpackages on first use, so that the command line starts at once."""
        from importlib import import_module
        from importlib.util import find_spec

        if name in __all__:
            return getattr(import_module("curvecast.notebook"), name)
        if name.isidentifier() and not name.startswith("_") and find_spec(f"curvecast.{name}"):
            return import_module(f"curvecast.{name}")
        raise AttributeError(f"module 'curvecast' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

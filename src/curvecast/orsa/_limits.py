"""Settings that are each allowed, and together would take hours or fill the memory."""

from curvecast.errors import InputError
from curvecast.schemas import STEPS_A_YEAR, Horizon, RunConfig

MOST_SIMULATED = 5_000_000_000  # values in one set of paths: paths x steps x series
MOST_HELD = 100_000_000  # values of it that are in memory at once, 800 MB for each copy


def check_size(config: RunConfig, series: int = 1) -> None:
    """Refuse a run whose paths are too many, before any is drawn. `series` counts those of the model's history."""
    _check_risk_neutral(config)
    steps = max(Horizon.parse(horizon).steps for horizon in config.horizons)
    years = config.solvency.years
    _check_paths("paths", config.paths, steps, series, dates_held=1)
    _check_paths("backtest.paths", config.backtest.paths, steps, series, dates_held=1)
    _check_paths("solvency.paths", config.solvency.paths, years * STEPS_A_YEAR["m"], series, dates_held=years)


def _check_paths(key: str, paths: int, steps: int, series: int, dates_held: int) -> None:
    """Refuse the paths of the setting `key`. Of each path's `steps`, only `dates_held` stay in memory."""
    most_simulated = MOST_SIMULATED // (steps * series)
    most_held = MOST_HELD // (dates_held * series)
    if paths <= min(most_simulated, most_held):
        return
    if most_simulated < most_held:
        raise InputError(
            f"{key}: {paths:,} paths of {steps:,} steps and {series:,} series are over a run's limit of "
            f"{MOST_SIMULATED:,} simulated values. Set at most {most_simulated:,}, or look less far ahead."
        )
    raise InputError(
        f"{key}: {paths:,} paths of {series:,} series are over a run's limit of {MOST_HELD:,} values held in "
        f"memory. Set at most {most_held:,}, or use fewer series."
    )


def _check_risk_neutral(config: RunConfig) -> None:
    settings = config.risk_neutral
    most_pairs = MOST_SIMULATED // (2 * settings.values_per_path)  # paths come in antithetic pairs
    most = 2 * most_pairs
    if settings.paths > most:
        raise InputError(
            f"risk_neutral.paths: {settings.paths:,} paths of {settings.values_per_path:,} values each are over a "
            f"run's limit of {MOST_SIMULATED:,} simulated values. Set at most {most:,}; the command "
            "`curvecast risk-neutral` streams more."
        )

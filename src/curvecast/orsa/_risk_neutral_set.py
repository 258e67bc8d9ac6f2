"""A risk-neutral scenario set as a file, with its conventions and its martingale tests."""

from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from curvecast import __version__
from curvecast.orsa._hull_white import hull_white_paths, path_times
from curvecast.orsa._set_layout import SetLayout, SetSeries
from curvecast.report import export_table
from curvecast.risk_neutral import HullWhitePaths, martingale_table
from curvecast.schemas import RunConfig, format_tenor


def write_risk_neutral_set(
    model: HullWhitePaths,
    config: RunConfig,
    file: str | Path,
    curve_date: date,
    curve_name: str = "the liabilities' regulatory curve",
) -> pd.DataFrame:
    """Write one set on `model.curve`, in memory that does not grow with the paths. Returns its martingale tests.

    `config` gives the seed, `risk_neutral` and `scenario_files.risk_neutral`. `model` comes from `hull_white_model`;
    for another curve, use `dataclasses.replace(model, curve=...)`, and the set has the same random numbers.
    `curve_name` says on the sheet of conventions which curve it is.
    """
    settings = config.risk_neutral
    times = path_times(settings)
    layout = SetLayout(
        config.scenario_files.risk_neutral,
        place="scenario_files.risk_neutral",
        series=_series(model, settings.tenors),
        time_name="time",
        times=times,
        usually_has_time_zero=True,
    )

    @cache
    def tests() -> pd.DataFrame:
        return martingale_table(model.curve, hull_white_paths(model, settings, config.seed))

    def conventions() -> pd.DataFrame:
        about = _about(model, config, curve_date, curve_name)
        return pd.concat([layout.conventions(about), _test_rows(tests())], ignore_index=True)

    levels = (
        np.stack(list(paths.series.values()), axis=-1) for paths in hull_white_paths(model, settings, config.seed)
    )
    export_table(layout.pieces(levels), file, conventions, rows=layout.rows(settings.paths, len(times) - 1))
    return tests()


def _series(model: HullWhitePaths, tenors: tuple[float, ...]) -> list[SetSeries]:
    """In the order of `Paths.series`."""
    series = [
        SetSeries("short_rate", "other", "the instantaneous rate, continuously compounded; not the step's return"),
        SetSeries("deflator", "other", "the path's discount factor from that time to time 0"),
    ]
    for name in dict.fromkeys(map(format_tenor, tenors)):
        series.append(SetSeries(name, "zero rate", f"the zero rate for a term of {name} from that time"))
    if model.equity_volatility is not None:
        series.append(SetSeries("equity", "price", "an equity index with dividends reinvested, which starts at 1"))
    return series


def _about(model: HullWhitePaths, config: RunConfig, curve_date: date, curve_name: str) -> dict[str, object]:
    settings = config.risk_neutral
    about: dict[str, object] = {
        "measure": "risk-neutral",
        "curve": curve_name,
        "curve date": str(curve_date),
        "model": "one-factor Hull-White, with exact steps",
        "mean reversion": model.mean_reversion,
        "volatility": model.volatility,
    }
    if model.equity_volatility is not None:
        about["equity model"] = "lognormal, earning the short rate"
        about["equity volatility"] = model.equity_volatility
        about["equity correlation"] = model.equity_correlation
    return about | {
        "seed": config.seed,
        "paths": settings.paths,
        "sampling": "paths 1 and 2, 3 and 4 and so on are antithetic pairs, and all weigh the same",
        "time": "years from the curve date",
        "steps a year": settings.steps_a_year,
        "martingale tests": "the mean deflated price over today's, which should be 1; an error counts a pair once",
        "written by": f"curvecast {__version__}",
    }


def _test_rows(tests: pd.DataFrame) -> pd.DataFrame:
    items = [f"{_asset(test.tenor)}, year {test.year:g}" for test in tests.itertuples()]
    rows = pd.DataFrame({"topic": "martingale test", "item": items, "value": tests["ratio"]})
    return rows.join(tests[["standard_error", "standard_errors_off"]])


def _asset(tenor: float) -> str:
    if np.isnan(tenor):
        return "equity"
    return f"{format_tenor(tenor)} zero bond" if tenor else "cash"

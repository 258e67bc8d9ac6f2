"""A forecast's paths as a file, with its conventions."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from curvecast import __version__
from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.history import RiskFactor
from curvecast.models import FittedModel, Model, path_chunks, random_stream
from curvecast.orsa._set_layout import SetLayout, SetSeries
from curvecast.report import export_table
from curvecast.schemas import UNIT_NAMES, Horizon, RunConfig, format_tenor

_PLACE = "scenario_files.real_world"


def write_real_world_set(
    model: Model, fits: Mapping[Horizon, FittedModel], config: RunConfig, file: str | Path
) -> None:
    """Write the paths of a model's fits, in memory that does not grow with their number.

    Paths pass through every shorter horizon, so only the longest of each unit is written. `config` gives the seed,
    the number of paths and `scenario_files.real_world`.
    """
    longest = {horizon.unit: horizon for horizon in sorted(fits, key=lambda horizon: horizon.steps)}
    written = {horizon: fits[horizon] for horizon in longest.values()}
    factors = list({factor.name: factor for fit in written.values() for factor in fit.history.series}.values())
    if config.curve.as_quoted and config.scenario_files.real_world.zero_rates == "annual":
        raise InputError(f"{_PLACE}.zero_rates: with --as-quoted the rates stay as the files quote them. Remove one.")
    layout = SetLayout(
        config.scenario_files.real_world,
        place=_PLACE,
        series=[_described(factor, config.curve.as_quoted) for factor in factors],
        time_name="step",
        times=np.arange(max(horizon.steps for horizon in written) + 1),
        usually_has_time_zero=False,
    )
    names = [factor.name for factor in factors]
    pieces = (
        piece
        for horizon, fit in written.items()
        for piece in layout.pieces(
            _levels(fit, model.name, horizon, config, names), model=model.name, horizon=horizon.text
        )
    )
    rows = sum(layout.rows(config.paths, horizon.steps) for horizon in written)
    export_table(pieces, file, lambda: layout.conventions(_about(model, written, config)), rows)


def _levels(fit: FittedModel, model: str, horizon: Horizon, config: RunConfig, names: list[str]) -> Iterator[Floats]:
    """(paths, steps + 1, names), from the last observed levels. A series that this fit lacks is empty."""
    history = fit.history
    columns = [names.index(name) for name in history.names]
    for chunk in path_chunks(fit, horizon.steps, config.paths, random_stream(config.seed, model, history.dates[-1])):
        levels = np.full((len(chunk), horizon.steps + 1, len(names)), np.nan)
        levels[:, 0, columns] = history.values[-1]
        levels[:, 1:, columns] = chunk
        yield levels


def _described(factor: RiskFactor, is_as_quoted: bool) -> SetSeries:
    if factor.kind == "rate":
        term = "" if factor.tenor is None else f" for a term of {format_tenor(factor.tenor)}"
        where = f"{term}, on the curve {factor.curve}" if factor.curve else term
        if is_as_quoted or not factor.is_rate:
            return SetSeries(factor.name, "other", f"the rate{where}, as quoted in the input files")
        return SetSeries(factor.name, "zero rate", f"the zero rate{where}")
    if factor.kind == "exchange rate":
        return SetSeries(factor.name, "price", f"the price of one {factor.currency} in the home currency")
    if factor.kind == "price":
        return SetSeries(factor.name, "price", "a price or an index, with dividends only if its history has them")
    return SetSeries(factor.name, "other", "a credit spread" if factor.kind == "spread" else "an exogenous series")


def _about(model: Model, fits: Mapping[Horizon, FittedModel], config: RunConfig) -> dict[str, object]:
    about: dict[str, object] = {"measure": "real-world", "model": model.name}
    about |= {f"{model.name}.{name}": str(value) for name, value in model.model_dump(mode="json").items()}
    for horizon, fit in fits.items():
        dates = fit.history.dates
        about[f"curve date, {horizon.text}"] = str(dates[-1])
        about[f"step, {horizon.text}"] = "a trading day" if horizon.unit == "d" else f"a {UNIT_NAMES[horizon.unit]}"
        about[f"history, {horizon.text}"] = f"{len(dates):,} dates from {dates[0]} to {dates[-1]}"
    return about | {
        "seed": config.seed,
        "paths": config.paths,
        "martingale tests": "none: real-world paths need not give back today's prices, so do not value options on them",
        "written by": f"curvecast {__version__}",
    }

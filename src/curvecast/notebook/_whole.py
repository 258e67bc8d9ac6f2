"""The verbs that give several tables: today's position, a backtest and the whole run."""

import os
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from curvecast import orsa
from curvecast._parallel import ParallelMap, in_process
from curvecast.errors import InputError
from curvecast.findings import findings_table
from curvecast.notebook._answers import backtest_inputs, position_answer, run_inputs
from curvecast.notebook._arguments import Models, PathName, Portfolio, Rates, require_rates, verb_request
from curvecast.notebook._keywords import COMPUTE, READING, REGULATION, wrong_type
from curvecast.notebook._messages import verb, warn_of
from curvecast.notebook._tables import Tables
from curvecast.schemas import ComputeSettings
from curvecast.store import StoredRun, check_outputs

_FINDINGS = 'table("findings")'


@verb("holdings", "portfolio_date", *REGULATION, *READING)
def value(portfolio: Portfolio | None = None, rates: Rates | None = None, **options: Any) -> Tables:
    """Today's balance sheet, capital requirement and solvency ratio, as `curvecast value` prints them.

    Args:
        portfolio: The result of `read_portfolio`, or anything that it takes.
        rates: The result of `read_rates`, or anything that it takes. One date's quotes are enough, and undated ones
            need `as_of`.
        **options: `as_of` (by default the last date of the rates), `portfolio_date`, and those of `read_rates`.
            `regime`, `ufr`, `llp`, `cra`, `va` and `alpha` replace the published parameters; a rate is a decimal,
            or text such as "3.3%". With `config`, the portfolio and the rates may be left to that file.

    Returns:
        The tables `solvency`, `capital`, `balance_sheet`, `positions`, `standard_formula`, `cash_flows`,
        `reconciliation`, `unmodelled`, `run` and `findings`; and those that trace the requirement, such as
        `capital_by_holding` and `rules_change`.

    >>> import curvecast, pandas as pd
    >>> portfolio = pd.DataFrame(
    ...     {"id": ["bond", "pension"], "side": ["asset", "liability"], "kind": "cashflow", "maturity": 10}
    ... ).assign(amount=[1000, 800])
    >>> rates = pd.Series({"1Y": 0.03, "10Y": 0.03, "20Y": 0.03})
    >>> today = curvecast.value(portfolio, rates, as_of="2025-12-31", currency="EUR", cra=0)
    >>> today.table("balance_sheet")[["item", "value"]].round(2)
              item   value
    0       assets  740.82
    1  liabilities  592.65
    2    own funds  148.16
    """
    if not options.get("config"):
        require_rates(rates)
        if portfolio is None:
            raise wrong_type("portfolio", portfolio, "a path or a DataFrame")
    request = verb_request(options, rates, portfolio)
    inputs, tables = position_answer(request)
    warn_of(tables["findings"], _FINDINGS, request.seen)
    return Tables(f"position on {inputs.as_of}", tables)


@verb("start", "end", "paths", "seed", "out", "as_quoted", *COMPUTE, *READING)
def run_backtest(
    rates: Rates, models: Models | None = None, horizons: str | Iterable[str] | None = None, **options: Any
) -> Tables:
    """Test models on past dates, beside the random walk, as `curvecast backtest` does.

    Args:
        rates: The result of `read_rates`, or anything that it takes.
        models: The models to test, as names or as objects, which may be of your own class.
        horizons: How far ahead to forecast, such as "12m" or ["1d", "10d"]. Origins step by the horizon's unit.
        **options: `start` and `end` (the first and last origin), `paths`, `seed`, and those of `read_rates`.
            `out` is a folder for the forecasts, the scores and the report; without it nothing is written.
            `workers` or `scheduler` computes on Dask, in place of this process.

    Returns:
        The tables `scoreboard`, `forecasts`, `scores`, `coverage`, `findings` and the other tests' tables.

    >>> import curvecast
    >>> rates = curvecast.read_rates("rates.csv", quotes="zero", unit="percent")
    >>> backtest = curvecast.run_backtest(rates, models="dns-ar", horizons="1m", start="2007-01-01", paths=200)
    >>> sorted(backtest.table("scoreboard")["model"])
    ['dns-ar', 'random-walk']
    """
    require_rates(rates)
    request = verb_request({"horizons": horizons, **options}, rates, models=models)
    inputs = backtest_inputs(request)
    config = inputs.config
    out = request.options.get("out")
    if out:
        check_outputs(config, out)
    with _parallel_map(config.compute) as parallel:
        parts = orsa.run_stages(orsa.BACKTEST_STAGES, inputs, parallel, uses_cache=bool(out))
    if out:
        tables = orsa.publish_backtest(inputs, parts, out)
    else:
        joined = orsa.Results.join([*parts, orsa.Results(findings=inputs.findings)])
        tables = {**joined.tables, "findings": findings_table(joined.findings)}
    warn_of(tables["findings"], _FINDINGS, request.seen)
    return Tables(f"backtest up to {inputs.as_of}", tables)


@verb("input", "horizons", "paths", "seed", "store", "holdings", "portfolio_date", *COMPUTE, *REGULATION, *READING)
def run(
    config: PathName | None = None,
    *,
    rates: Rates | None = None,
    portfolio: Portfolio | None = None,
    models: Models | None = None,
    **options: Any,
) -> Tables | StoredRun:
    """The whole monthly ORSA run, with the tables of `curvecast run`. It needs no Prefect server.

    Args:
        config: A configuration file, as `curvecast init` writes it. Keywords override it.
        rates: The result of `read_rates`, or anything that it takes. It is also called `input`. By default the rates
            are the configured ones, or else the synthetic sample.
        portfolio: The result of `read_portfolio`, or anything that it takes. By default it is the configured
            portfolio, or else an example.
        models: The models to run, as names or as objects. The first gives the headline figures.
        **options: `horizons`, `paths`, `seed`, and those of `value`. `store` is the folder that keeps the run with
            its report and workbook; without this keyword nothing is written. `workers` or `scheduler` computes on
            Dask, in place of this process.

    Returns:
        The run's tables. With `store` it is the stored run, as `open_run` gives it.

    >>> import curvecast
    >>> result = curvecast.run("run.yaml", portfolio="portfolio.csv", models="historical")
    >>> sorted(set(result.table("risk")["model"]))
    ['historical', 'random-walk']
    """
    if not isinstance(config, str | os.PathLike | None):
        raise wrong_type("config", config, "a configuration file, or use keywords: run(rates=..., portfolio=...)")
    if rates is not None and options.get("input") is not None:
        raise InputError("input: it is another name for rates. Give one of the two.")
    rates = options.get("input") if rates is None else rates
    options.pop("input", None)
    request = verb_request({"config": config, **options}, rates, portfolio, models)
    is_stored = request.options.get("store") is not None
    if is_stored and request.models:
        raise InputError(
            "store: a stored run must be open to recomputing, so its models must be registered. Register yours "
            "under the entry point curvecast.models, or leave out store."
        )
    inputs = run_inputs(request)
    result = _stored_run(inputs) if is_stored else _unstored_run(inputs)
    warn_of(result.table("findings"), _FINDINGS, request.seen)
    return result


def _unstored_run(inputs: orsa.Inputs) -> Tables:
    with _parallel_map(inputs.config.compute) as parallel:
        return Tables(f"run on {inputs.as_of}", orsa.run_tables(inputs, parallel))


def _stored_run(inputs: orsa.Inputs) -> StoredRun:
    check_outputs(inputs.config)
    with _parallel_map(inputs.config.compute) as parallel:
        parts = orsa.run_stages(orsa.STAGES, inputs, parallel)
    return orsa.publish_run(inputs, parts)


def _parallel_map(compute: ComputeSettings) -> AbstractContextManager[ParallelMap]:
    """This process, unless the settings ask for Dask."""
    if not (compute.workers or compute.scheduler or compute.cluster):
        return nullcontext(in_process)
    os.environ.setdefault("DO_NOT_TRACK", "1")  # importing the tasks imports Prefect, which has telemetry
    from curvecast.tasks import cluster

    return cluster(compute)

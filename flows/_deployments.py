"""The three deployments. Each reads its configuration file anew, so that an edit applies to the next run."""

from datetime import date
from typing import Any

from prefect import flow, serve
from prefect.deployments.runner import RunnerDeployment
from prefect.runtime import flow_run
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from curvecast import tasks
from curvecast.errors import InputError
from curvecast.flows._backfill import backfill
from curvecast.flows._backtest import backtest
from curvecast.flows._orsa import orsa
from curvecast.orsa import configure, scheduled_month_end
from curvecast.schemas import RunConfig


def _monthly_config(config_file: str, as_of: date | None) -> RunConfig:
    config = configure(config_file)
    return config.model_copy(
        update={"as_of": as_of or scheduled_month_end(flow_run.scheduled_start_time, config.schedule.timezone)}
    )


def _monthly_name() -> str:
    try:
        config = _monthly_config(flow_run.parameters["config_file"], flow_run.parameters.get("as_of"))
    except InputError:
        return "configuration at fault"  # the run itself says why
    return f"{config.name} {config.as_of}"


@flow(name="orsa-monthly", flow_run_name=_monthly_name, persist_result=False)
def monthly_deployment(config_file: str, as_of: date | None = None) -> str:
    """The monthly ORSA run. It waits for the month's data.

    Args:
        config_file: The configuration, as the machine that runs the flow sees it.
        as_of: The valuation date. By default, the last month end at the run's scheduled time.
    """
    config = _monthly_config(config_file, as_of)
    with tasks.notifying_failure(config):
        inputs = tasks.wait_for_data(config)
    with tasks.already_read(inputs):
        return orsa.fn(config).location


@flow(name="orsa-backtest", flow_run_name="backtest of {models} at {horizons}", persist_result=False)
def backtest_deployment(
    config_file: str,
    out: str,
    models: str = "recommended",
    horizons: str = "10d,12m",
    start: date | None = None,
    end: date | None = None,
) -> None:
    """Test models on past dates, beside the random walk.

    Args:
        config_file: The configuration, as the machine that runs the flow sees it.
        out: The folder or fsspec address for the forecasts, the scores and the report.
        models: Names with commas between them, such as recommended,fgd.
        horizons: Such as 1d,10d,12m.
        start: The first origin.
        end: The last origin.
    """
    dates = {key: value for key, value in (("backtest.start", start), ("backtest.end", end)) if value}
    backtest.fn(configure(config_file, {"models": models, "horizons": horizons, **dates}), out)


@flow(name="orsa-backfill", flow_run_name="backfill {first_month} to {last_month}", persist_result=False)
def backfill_deployment(config_file: str, first_month: str, last_month: str, rerun: bool = False) -> str:
    """One run per month end, each on what was known then.

    Args:
        config_file: The configuration, as the machine that runs the flow sees it.
        first_month: Such as 2024-01.
        last_month: Such as 2024-12.
        rerun: Compute complete months again. Earlier runs are kept.
    """
    return backfill.fn(configure(config_file), first_month, last_month, rerun).location


def deployments(config_file: str, work_pool: str | None = None) -> list[RunnerDeployment]:
    """`monthly`, `backtest` and `backfill`; with the configuration's name in front, unless that is `orsa`."""
    config = configure(config_file)
    try:
        schedule = Cron(config.schedule.cron, timezone=config.schedule.timezone)
    except ValueError as failure:
        raise InputError(f"schedule.cron: {failure} Write it like 0 6 3 * *.") from None
    plans: dict[str, tuple[Any, dict[str, Any], Any]] = {
        "monthly": (monthly_deployment, {}, [schedule]),
        "backtest": (backtest_deployment, {"out": f"{config.store}/_backtests/{config.name}"}, None),
        "backfill": (backfill_deployment, {}, None),
    }
    return [
        RunnerDeployment.from_flow(
            function,
            name if config.name == "orsa" else f"{config.name}-{name}",
            schedules=schedules,
            parameters={"config_file": config_file, **parameters},
            description=function.description.split("\n")[0],
            tags=["curvecast"],
            work_pool_name=work_pool,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        for name, (function, parameters, schedules) in plans.items()
    ]


def serve_deployments(config_file: str) -> None:
    """Register them, and run them here until interrupted. The schedule stays on, so a missed month runs late."""
    serve(*deployments(config_file), pause_on_shutdown=False, print_starting_message=False, limit=2)

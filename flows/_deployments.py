"""The three deployments. Each reads its configuration file anew, so that an edit applies to the next run."""

import os
from datetime import date
from typing import Any

from prefect import flow, serve
from prefect.deployments.runner import RunnerDeployment
from prefect.runtime import deployment, flow_run
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from curvecast import tasks
from curvecast._secrets import hide_in_text
from curvecast.errors import CurvecastError, InputError
from curvecast.flows._backfill import backfill
from curvecast.flows._backtest import backtest
from curvecast.flows._confinement import check_output, confined_config, confinement
from curvecast.flows._endings import announce_ending, block_tags
from curvecast.flows._orsa import orsa
from curvecast.flows._rescheduling import MONTHLY_FLOW, wait_in_schedule
from curvecast.flows._supervision import supervising
from curvecast.flows._watchdog import time_limit
from curvecast.orsa import Inputs, changed_inputs, configure, month_ends, other_settings, scheduled_month_end
from curvecast.schemas import RunConfig
from curvecast.store import StoredRun, latest_run

_SERVED: dict[str, Any] = {
    "persist_result": False,
    "on_failure": [announce_ending],
    "on_crashed": [announce_ending],
    "on_cancellation": [announce_ending],
}


def _monthly_config(config_file: str, as_of: date | None) -> RunConfig:
    config = confined_config(config_file)
    return config.model_copy(
        update={"as_of": as_of or scheduled_month_end(flow_run.scheduled_start_time, config.schedule.timezone)}
    )


def _monthly_name() -> str:
    try:
        config = _monthly_config(flow_run.parameters["config_file"], flow_run.parameters.get("as_of"))
    except CurvecastError:
        return "configuration at fault"  # the run itself says why
    return f"{config.name} {config.as_of}"


def _stored_by_an_earlier_attempt(inputs: Inputs) -> StoredRun | None:
    """An attempt may be interrupted after it has stored the month, which must then not be stored twice."""
    config = inputs.config
    stored = latest_run(config.store, config.name, inputs.as_of) if flow_run.run_count > 1 else None
    if stored is None or other_settings(stored, config) or changed_inputs(stored, config, inputs.files):
        return None
    return stored


@flow(name=MONTHLY_FLOW, flow_run_name=_monthly_name, **_SERVED)
def monthly_deployment(config_file: str, as_of: date | None = None) -> str:
    """The monthly ORSA run. It waits for the month's data.

    Args:
        config_file: The configuration, as the machine that runs the flow sees it.
        as_of: The valuation date. By default, the last month end at the run's scheduled time.
    """
    config = _monthly_config(config_file, as_of)
    with time_limit(config.schedule.limit_minutes):
        found = tasks.look_for_data(config) if deployment.id else tasks.wait_for_data(config)
        if isinstance(found, Inputs):
            if stored := _stored_by_an_earlier_attempt(found):
                tasks.show(found.config, stored.location)
                return stored.location
            with tasks.already_read(found):
                return orsa.fn(config).location
    wait_in_schedule(config.schedule, found)


@flow(name="orsa-backtest", flow_run_name="backtest of {models} at {horizons}", **_SERVED)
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
    config = confined_config(config_file, {"models": models, "horizons": horizons, **dates})
    # The form shows the store's address without its credentials.
    if out.startswith(shown_store := hide_in_text(config.store)):
        out = config.store + out.removeprefix(shown_store)
    check_output(config, out)
    with time_limit(config.schedule.limit_minutes):
        backtest.fn(config, out)


@flow(name="orsa-backfill", flow_run_name="backfill {first_month} to {last_month}", **_SERVED)
def backfill_deployment(config_file: str, first_month: str, last_month: str, rerun: bool = False) -> str:
    """One run per month end, each on what was known then.

    Args:
        config_file: The configuration, as the machine that runs the flow sees it.
        first_month: Such as 2024-01.
        last_month: Such as 2024-12.
        rerun: Compute complete months again. Earlier runs are kept.
    """
    config = confined_config(config_file)
    # Failed months fail this run, and the message about that is the only one.
    quiet = config.model_copy(update={"schedule": config.schedule.model_copy(update={"notify": None})})
    with time_limit(config.schedule.limit_minutes * len(month_ends(first_month, last_month))):
        done = backfill.fn(quiet, first_month, last_month, rerun)
    report = f"{done.location}/summary.html"
    tasks.show_location(config.name, report, "backfill-report")
    failed = done.summary[done.summary["outcome"] == "failed"]
    if len(failed):
        count = f"{len(failed)} of {len(done.summary)} months failed. Summary: {report}"
        raise CurvecastError("\n".join([count, *(f"{row.as_of:%Y-%m}: {row.remark}" for row in failed.itertuples())]))
    if config.schedule.notify_success:
        tasks.notify(config, f"the backfill of {first_month} to {last_month} completed", f"Summary: {report}")
    return done.location


def deployments(config_file: str, work_pool: str | None = None) -> list[RunnerDeployment]:
    """`monthly`, `backtest` and `backfill`; with the configuration's name in front, unless that is `orsa`."""
    config = configure(config_file)
    try:
        schedule = Cron(config.schedule.cron, timezone=config.schedule.timezone)
    except ValueError as failure:
        raise InputError(f"schedule.cron: {failure} Write it like 0 6 3 * *.") from None
    plans: dict[str, tuple[Any, dict[str, Any], Any]] = {
        "monthly": (monthly_deployment, {}, [schedule]),
        "backtest": (backtest_deployment, {"out": f"{hide_in_text(config.store)}/_backtests/{config.name}"}, None),
        "backfill": (backfill_deployment, {}, None),
    }
    environment = confinement(config_file)
    return [
        RunnerDeployment.from_flow(
            function,
            name if config.name == "orsa" else f"{config.name}-{name}",
            schedules=schedules,
            parameters={"config_file": config_file, **parameters},
            description=function.description.split("\n")[0],
            tags=["curvecast", *block_tags(config.schedule)],
            work_pool_name=work_pool,
            job_variables={"env": environment} if work_pool and environment else None,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        for name, (function, parameters, schedules) in plans.items()
    ]


def serve_deployments(config_file: str) -> None:
    """Register them, and run them here until interrupted. The schedule stays on, so a missed month runs late."""
    os.environ.update(confinement(config_file))
    planned = deployments(config_file)
    with supervising([served.full_name for served in planned]):
        serve(*planned, pause_on_shutdown=False, print_starting_message=False, limit=2)

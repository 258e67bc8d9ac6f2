"""`curvecast serve`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from curvecast.errors import InputError


def serve(
    config: Annotated[str, Argument(metavar="CONFIG", help="A configuration, as `init` writes it.")],
    work_pool: Annotated[
        str | None, Option(metavar="NAME", help="Only register them, for this pool's workers.")
    ] = None,
) -> None:
    """Register the monthly, backtest and backfill deployments with a Prefect server, and run them."""
    from curvecast.cli._terminal import say
    from curvecast.models import create_models
    from curvecast.orsa import configure

    settings = configure(config)
    file = str(Path(config).absolute())
    create_models(settings.models, settings.model_settings)
    if settings.as_of:
        say(f"warning: as_of: the monthly run values the month end of its schedule, and not {settings.as_of}.")
    if not settings.schedule.confine:
        say(
            "warning: schedule.confine is off, so whoever can start a run in the Prefect UI may name any "
            "configuration, and a configuration can run code. Set it to true."
        )

    from prefect.exceptions import ObjectNotFound
    from prefect.settings import get_current_settings

    from curvecast import flows

    if not get_current_settings().api.url:
        raise InputError(
            "PREFECT_API_URL is not set, and a schedule needs a server that stays up. Run `prefect server start`, "
            "then set PREFECT_API_URL=http://127.0.0.1:4200/api."
        )
    with flows.prefect_server():
        _check_block(settings.schedule.notify)
        planned = flows.deployments(file, work_pool)
        names = ", ".join(deployment.full_name for deployment in planned)
        try:
            for deployment in planned if work_pool else ():
                deployment.apply()
        except ObjectNotFound:
            raise InputError(
                f"--work-pool {work_pool}: there is no such pool. Create it with `prefect work-pool create`."
            ) from None
    say(
        f"{'Registered' if work_pool else 'Serving'} {names}. The schedule is {settings.schedule.cron} "
        f"({settings.schedule.timezone})."
    )
    if not work_pool:
        flows.serve_deployments(file)


def _check_block(name: str | None) -> None:
    """Warn now, and not by silence on the day that a run fails."""
    from prefect.blocks.core import Block

    from curvecast.cli._terminal import say

    if not name:
        say("warning: schedule.notify is not set, so nobody hears of a run that fails. Name a notification block.")
        return
    try:
        Block.load(name)
    except ValueError:
        say(f"warning: schedule.notify: the server has no block {name}, so nobody hears of a failure. Create it.")

"""`curvecast backfill`."""

import logging
from typing import Annotated

from typer import Context, Exit, Option

from curvecast.cli import _options as o
from curvecast.cli._market_options import reads_market
from curvecast.cli._start import server_starting


@reads_market
@server_starting()
def backfill(
    context: Context,
    first: Annotated[str, Option("--from", metavar="YYYY-MM", help="The first month.")],
    last: Annotated[str, Option("--to", metavar="YYYY-MM", help="The last month.")],
    config: o.ConfigArgument = None,
    inputs: o.Inputs = None,
    portfolio: o.Portfolio = None,
    store: o.Store = None,
    rerun: Annotated[bool, Option("--rerun", help="Compute complete months again; earlier runs are kept.")] = False,
    concurrency: Annotated[o.Text, Option(metavar="N", help="Months at a time; 1.")] = None,
    models: o.Models = None,
    horizons: o.Horizons = None,
    paths: o.Paths = None,
    seed: o.Seed = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    **market: object,
) -> None:
    """One run per month end, each on what was known then.

    Prints a row per month. If some failed, the exit status is 1.
    """
    from curvecast import orsa
    from curvecast.cli._settings import command_config
    from curvecast.cli._terminal import print_table, say, show_progress
    from curvecast.models import create_models
    from curvecast.store import check_outputs

    progress = show_progress()
    settings = command_config(context.params)
    orsa.month_ends(first, last)
    create_models(settings.models, settings.model_settings)
    if not settings.market.downloads:
        orsa.gather_files(settings)
    settings.compute.check_workers()
    check_outputs(settings)

    progress.info("Start Prefect and Dask")
    progress.setLevel(logging.WARNING)  # a line a month, and not one a stage
    from curvecast import flows

    with flows.prefect_server():
        summary, location = flows.backfill(settings, first, last, rerun)
    print_table(summary)
    say(f"The summary is in {location}")
    if (summary["outcome"] == "failed").any():
        raise Exit(1)

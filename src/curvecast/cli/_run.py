"""`curvecast run`."""

from contextlib import ExitStack

from typer import Context

from curvecast._garbage import collector_sparing, long_lived
from curvecast.cli import _options as o
from curvecast.cli._market_options import reads_market
from curvecast.cli._start import server_starting, workers_starting


@reads_market
def run(
    context: Context,
    config: o.ConfigArgument = None,
    inputs: o.Inputs = None,
    portfolio: o.Portfolio = None,
    as_of: o.AsOf = None,
    store: o.Store = None,
    models: o.Models = None,
    horizons: o.Horizons = None,
    paths: o.Paths = None,
    seed: o.Seed = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    **market: object,
) -> None:
    """The monthly ORSA run, by default on the synthetic sample.

    Prints the run's folder, which holds report.html and results.xlsx, as its last line.
    """
    with ExitStack() as started:
        started.enter_context(server_starting())
        started.enter_context(collector_sparing())
        with long_lived():
            from curvecast.cli._terminal import print_outcome, say, show_progress
            from curvecast.notebook import Request, run_inputs
            from curvecast.report import headline
            from curvecast.store import check_outputs
            from curvecast.store._on_demand import TablesOnDemand

        progress = show_progress()
        request = Request.of_command(context.params)
        settings = request.config()
        check_outputs(settings)

        with long_lived():
            from curvecast import flows, tasks

        started.enter_context(workers_starting(settings.compute))
        checked = run_inputs(request, settings)
        progress.info("Start Prefect and Dask")  # not sooner, so that bad input gets its one message
        with flows.prefect_server(), tasks.already_read(checked):
            stored = flows.orsa(checked.config)
    print_outcome(stored.table("findings"))
    for figure in headline(TablesOnDemand(stored)):
        say(f"{figure.label}: {figure.value} ({figure.remark})")
    print(stored.location)

"""`curvecast backtest`."""

from typing import Annotated

from typer import Context, Option

from curvecast.cli import _options as o
from curvecast.cli._market_options import reads_market
from curvecast.cli._start import server_starting


@reads_market
@server_starting()
def backtest(
    context: Context,
    files: o.Files,
    out: Annotated[str, Option(metavar="DIR", help="Where the forecasts, scores and report go.")],
    models: o.Models = None,
    horizons: o.Horizons = None,
    start: Annotated[o.Text, Option(metavar="DATE", help="First origin.")] = None,
    end: Annotated[o.Text, Option(metavar="DATE", help="Last origin.")] = None,
    as_of: o.AsOf = None,
    as_quoted: o.AsQuoted = None,
    paths: o.Paths = None,
    seed: o.Seed = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    config: o.Config = None,
    **market: object,
) -> None:
    """Test models on past dates, beside the random walk.

    Writes forecasts.parquet, the scores and a report, and prints the scoreboard.
    """
    from curvecast.cli._terminal import print_outcome, print_table, say, show_progress
    from curvecast.notebook import Request, backtest_inputs
    from curvecast.store import check_outputs

    progress = show_progress()
    checked = backtest_inputs(Request.of_command(context.params))
    check_outputs(checked.config, out)

    progress.info("Start Prefect and Dask")
    from curvecast import flows, tasks

    with flows.prefect_server(), tasks.already_read(checked):
        tables = flows.backtest(checked.config, out)
    print_outcome(tables["findings"])
    if "scoreboard" in tables:
        print_table(tables["scoreboard"])
    say(f"The forecasts, the scores and report.html are in {out}")

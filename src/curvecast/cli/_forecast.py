"""`curvecast forecast`."""

from typing import Annotated

from typer import Context, Option

from curvecast.cli import _options as o
from curvecast.cli._market_options import reads_market


@reads_market
def forecast(
    context: Context,
    files: o.Files,
    model: Annotated[o.Text, Option(metavar="NAME", help="Such as ewma-fhs.")] = None,
    horizons: o.Horizons = None,
    as_of: o.AsOf = None,
    as_quoted: o.AsQuoted = None,
    paths: o.Paths = None,
    seed: o.Seed = None,
    export: o.Export = None,
    time: o.Time = None,
    names: o.Names = None,
    zero_rates: o.ZeroRates = None,
    assets: o.Assets = None,
    time_zero: o.TimeZero = None,
    config: o.Config = None,
    **market: object,
) -> None:
    """Print one model's mean and quantiles at each horizon."""
    from curvecast.cli._terminal import print_findings, print_table
    from curvecast.notebook import Request, forecast_answer

    answer = forecast_answer(Request.of_command(context.params))
    print_findings(answer.findings)
    print_table(answer.table)

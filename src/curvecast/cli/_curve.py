"""`curvecast curve`."""

from typing import Annotated

from typer import Context, Option

from curvecast.cli import _options as o
from curvecast.cli._market_options import reads_market

_METHODS = (
    "log-linear (the default), linear, cubic, monotone-convex, smith-wilson, solvency2-2027, hull-white, "
    "levy-gamma, levy-inverse-gaussian, cir, nelson-siegel or svensson."
)


@reads_market
def curve(
    context: Context,
    files: o.Files,
    as_of: o.AsOf = None,
    method: Annotated[o.Text, Option(metavar="NAME", help=_METHODS)] = None,
    tenors: Annotated[str, Option(metavar="LIST", help="Years, as 3M,1,10 or FROM:TO[:STEP].")] = "1:150",
    ufr: Annotated[
        o.Text, Option(metavar="RATE", help="Ultimate forward rate, such as 3.3%; short-rate curves can `estimate` it.")
    ] = None,
    llp: Annotated[o.Text, Option(metavar="YEARS", help="Last liquid point.")] = None,
    cra: Annotated[o.Text, Option(metavar="RATE", help="Credit risk adjustment, such as 10bp.")] = None,
    va: Annotated[o.Text, Option(metavar="RATE", help="Volatility adjustment, such as 14bp.")] = None,
    alpha: Annotated[o.Text, Option(metavar="NUMBER", help="Speed of convergence to the UFR.")] = None,
    mean_reversion: o.MeanReversion = None,
    volatility: o.Volatility = None,
    calibration: Annotated[
        o.Text, Option(metavar="exact|least-squares|penalised", help="Of short-rate curves.")
    ] = None,
    calendar: Annotated[o.Text, Option(metavar="NAME", help="TARGET or a country code, for real schedules.")] = None,
    projection: Annotated[
        o.Text, Option(metavar="NAME", help="Print this curve, and not the one that discounts.")
    ] = None,
    shock: Annotated[o.Text, Option(metavar="up|down", help="Apply the standard formula's shock.")] = None,
    config: o.Config = None,
    **market: object,
) -> None:
    """Print one date's curve.

    `zero` and the instantaneous `forward` are continuously compounded; `annual` is the annually
    compounded zero rate. Only the adjustments that are given apply.
    """
    from curvecast.cli._terminal import print_findings, print_table, say
    from curvecast.notebook import Request, curve_answer

    answer = curve_answer(Request.of_command(context.params))
    print_findings(answer.findings)
    if answer.parameters:
        say(", ".join(f"{name} = {value:.12g}" for name, value in answer.parameters.items()))
    print_table(answer.table)

"""`curvecast stress`."""

from typing import Annotated

from typer import Context, Option

from curvecast.cli import _options as o
from curvecast.cli._market_options import reads_market

_METHODS = "ica, pca, historical or basel; or, as configured, episode, own, combined, conditional or reverse."


@reads_market
def stress(
    context: Context,
    files: o.Files,
    method: Annotated[str, Option(metavar="NAME", help=_METHODS)],
    as_of: o.AsOf = None,
    tenors: Annotated[o.Text, Option(metavar="LIST", help="As 3M,1,10 or FROM:TO; by default the quoted ones.")] = None,
    portfolio: o.Portfolio = None,
    config: o.Config = None,
    **market: object,
) -> None:
    """Print stress scenarios, as changes in continuous zero rates."""
    from curvecast.cli._terminal import print_findings, print_table
    from curvecast.notebook import Request, stress_answer

    answer = stress_answer(Request.of_command(context.params))
    print_findings(answer.findings)
    print_table(answer.table)

"""`curvecast proxy`."""

from typing import Annotated

from typer import Context, Option, Typer

from curvecast.cli import _options as o
from curvecast.cli._market_options import reads_market
from curvecast.errors import InputError

_FORMATS = ("csv", "xlsx", "parquet")
_MOST_POINTS = 4000

proxy = Typer(no_args_is_help=True, rich_markup_mode=None, help="Make a proxy of the firm's own model of liabilities.")


@proxy.command()
@reads_market
def design(
    context: Context,
    out: Annotated[str, Option(metavar="FILE", help="Where to write the points: .csv, .xlsx or .parquet.")],
    config: o.ConfigArgument = None,
    points: Annotated[int, Option(metavar="N", help="How many in all, with the validation points.")] = 300,
    sets: Annotated[o.Text, Option(metavar="DIR", help="Also write a risk-neutral set for each point there.")] = None,
    set_format: Annotated[str, Option(metavar="csv|xlsx|parquet", help="The format of those sets.")] = "csv",
    inputs: o.Inputs = None,
    portfolio: o.Portfolio = None,
    as_of: o.AsOf = None,
    seed: o.Seed = None,
    **market: object,
) -> None:
    """Write the points for the firm's own model to value."""
    from curvecast import orsa
    from curvecast.cli._settings import command_config
    from curvecast.cli._terminal import print_findings, say
    from curvecast.liabilities.proxy import Role
    from curvecast.report import export_table

    if set_format not in _FORMATS:
        raise InputError(f"--set-format {set_format} is unknown. Choose from {', '.join(_FORMATS)}.")
    if points > _MOST_POINTS:
        raise InputError(
            f"--points {points}: it is over the limit of {_MOST_POINTS:,}, and 300 is usual. Ask for fewer."
        )
    written = orsa.design_points(command_config(context.params), points)
    export_table([written.design.to_table()], out)
    noted = orsa.write_point_sets(written, sets, set_format) if sets else ()
    print_findings([*written.findings, *noted])
    roles = ", ".join(f"{written.design.roles.count(role):,} {role}" for role in Role)
    say(f"Wrote the design {written.design.name} to {out}: {points:,} points ({roles}).")
    if sets:
        say(f"Wrote a risk-neutral set for each to {sets}.")
    say("Value every point, save id,best_estimate, and name both files under proxy.design and proxy.results.")

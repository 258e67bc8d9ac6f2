"""`curvecast read`."""

from typer import Context, Exit

from curvecast.cli import _options as o
from curvecast.cli._market_options import reads_market


@reads_market
def read(context: Context, files: o.Files, as_of: o.AsOf = None, config: o.Config = None, **market: object) -> None:
    """Print the quotes in rate files, as decimals.

    Findings about their quality go to standard error.
    """
    from curvecast.cli._settings import command_config
    from curvecast.cli._terminal import print_findings, print_table
    from curvecast.sources import read_market

    settings = command_config(context.params)
    found = read_market(settings.market, settings.as_of, least_squares=settings.curve.is_least_squares)
    print_findings((*settings.file_findings, *found.findings))
    print_table(found.published[["date", "series", "tenor", "quote", "compounding", "value"]])
    if any(finding.severity == "error" for finding in found.findings):
        raise Exit(2)

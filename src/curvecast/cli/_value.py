"""`curvecast value`."""

from typing import Annotated

from typer import Context, Option

from curvecast._garbage import collector_paused
from curvecast.cli import _options as o
from curvecast.cli._market_options import reads_market
from curvecast.errors import InputError

_TRACES = (
    "capital_by_module",
    "capital_by_class",
    "capital_by_rating",
    "capital_by_holding",
    "capital_life",
    "concentrations",
    "volatility_adjustment",
    "rules_change",
    "capital_parameters",
)
_TABLES = (
    "solvency",
    "capital",
    "positions",
    "books",
    "balance_sheet",
    "standard_formula",
    "cash_flows",
    "reconciliation",
    "unmodelled",
    "policies",
    "policy_products",
    "proxy",
    "proxy_validation",
    "proxy_points",
    "proxy_terms",
    *_TRACES,
)


@reads_market
def value(
    context: Context,
    config: o.ConfigArgument = None,
    inputs: o.Inputs = None,
    portfolio: o.Portfolio = None,
    as_of: o.AsOf = None,
    table: Annotated[str, Option(metavar="NAME", help=f"One of {', '.join(_TABLES)}.")] = "solvency",
    **market: object,
) -> None:
    """Print today's position alone, at once. One date's quotes are enough."""
    from curvecast.cli._terminal import print_findings, print_table
    from curvecast.notebook import Request, position_answer

    if table not in _TABLES:
        raise InputError(f"--table {table} is unknown. Choose from {', '.join(_TABLES)}.")
    with collector_paused():
        _, tables = position_answer(Request.of_command(context.params), traced=table in _TRACES)
    print_findings(tables["findings"])
    if table.startswith("polic") and table not in tables:
        raise InputError(f"--table {table} needs model points. Name their file in the configuration: policies: FILE.")
    if table.startswith("proxy") and table not in tables:
        raise InputError(f"--table {table} needs a proxy. Name its files under proxy.design and proxy.results.")
    if table in ("books", "capital_life") and table not in tables:
        source = "model points under policies" + (", or a proxy" if table == "books" else "")
        raise InputError(f"--table {table} needs liabilities that react to the market. Name {source}.")
    if table not in tables:
        raise InputError(f"--table {table} needs a curve, and the files hold only prices. Add rates with --input.")
    print_table(tables[table])

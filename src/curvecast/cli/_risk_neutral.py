"""`curvecast risk-neutral`."""

from typing import Annotated

from typer import Context, Option

from curvecast.cli import _options as o
from curvecast.cli._market_options import reads_market

_OWN = (
    "mean_reversion",
    "volatility",
    "equity_volatility",
    "equity_correlation",
    "years",
    "steps_a_year",
    "paths",
    "tenors",
)


@reads_market
def risk_neutral(
    context: Context,
    files: o.Files,
    as_of: o.AsOf = None,
    mean_reversion: o.MeanReversion = None,
    volatility: o.Volatility = None,
    equity_volatility: Annotated[o.Text, Option(metavar="RATE", help="Adds an equity index, such as 18%.")] = None,
    equity_correlation: Annotated[o.Text, Option(metavar="NUMBER", help="Of that index with the short rate.")] = None,
    years: Annotated[o.Text, Option(metavar="N", help="How far the paths run; 50.")] = None,
    steps_a_year: Annotated[o.Text, Option(metavar="N", help="1, 2, 4 or 12.")] = None,
    tenors: Annotated[o.Text, Option(metavar="LIST", help="Of the zero rates along each path.")] = None,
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
    """Simulate Hull-White paths on the regulatory curve, and print their martingale tests."""
    from curvecast import orsa
    from curvecast.cli._terminal import print_findings, print_table
    from curvecast.errors import InputError
    from curvecast.notebook import Request
    from curvecast.risk_neutral import martingale_table

    request = Request.of_command(context.params)
    keys = {name: f"risk_neutral.{name}" for name in _OWN} | request.layout_keys("risk_neutral")
    settings = request.config(None, **keys)
    found = orsa.load_market(settings)
    dates = found.quotes["known"].dropna()
    day = settings.as_of or (dates.iloc[-1].date() if len(dates) else None)
    if not day:
        raise InputError(
            f"{found.files[0].name}: it has no date, and the regulatory parameters need one. Give --as-of."
        )
    states, assumed = orsa.market_states(settings, found, day)
    today = states.in_force
    model, noted = orsa.hull_white_model(
        today.regulatory.liability,
        today.quotes,
        settings.risk_neutral,
        settings.curve,
        needs_equity=settings.policies is not None,
    )
    if export:
        curve_name = f"the liabilities' regulatory curve in {today.currency}, under the rules {today.rulebook.name}"
        tests = orsa.write_risk_neutral_set(model, settings, export, day, curve_name)
    else:
        tests = martingale_table(model.curve, orsa.hull_white_paths(model, settings.risk_neutral, settings.seed))
    print_findings([*found.findings, *assumed.findings, *noted])
    print_table(tests)

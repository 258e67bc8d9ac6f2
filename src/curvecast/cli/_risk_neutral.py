"""`curvecast risk-neutral`."""

from typing import Annotated

from typer import Context, Option

from curvecast.cli import _options as o
from curvecast.cli._market_options import reads_market

_OWN = ("mean_reversion", "volatility", "years", "steps_a_year", "paths", "tenors")


@reads_market
def risk_neutral(
    context: Context,
    files: o.Files,
    as_of: o.AsOf = None,
    mean_reversion: o.MeanReversion = None,
    volatility: o.Volatility = None,
    years: Annotated[o.Text, Option(metavar="N", help="How far the paths run; 50.")] = None,
    steps_a_year: Annotated[o.Text, Option(metavar="N", help="1, 2, 4 or 12.")] = None,
    tenors: Annotated[o.Text, Option(metavar="LIST", help="Of the zero rates along each path.")] = None,
    paths: o.Paths = None,
    seed: o.Seed = None,
    export: o.Export = None,
    config: o.Config = None,
    **market: object,
) -> None:
    """Simulate Hull-White paths on the regulatory curve, and print their martingale tests."""
    from curvecast import orsa
    from curvecast.cli._settings import command_config
    from curvecast.cli._terminal import print_findings, print_table
    from curvecast.errors import InputError
    from curvecast.report import export_table
    from curvecast.risk_neutral import martingale_table

    settings = command_config(context.params, None, **{name: f"risk_neutral.{name}" for name in _OWN})
    found = orsa.load_market(settings)
    if not (day := settings.as_of or next(iter(found.quotes["known"].dropna().dt.date.iloc[-1:]), None)):
        raise InputError(
            f"{found.files[0].name}: it has no date, and the regulatory parameters need one. Give --as-of."
        )
    bases, assumed = orsa.valuation_bases(settings, found, day)
    basis = next(iter(bases.values()))
    model, noted = orsa.risk_neutral_model(settings, basis.regulatory.liability, basis.quotes)
    if export:
        export_table((chunk.to_frame() for chunk in orsa.risk_neutral_paths(settings, model)), export)
    print_findings([*found.findings, *assumed.findings, *noted])
    print_table(martingale_table(model.curve, orsa.risk_neutral_paths(settings, model)))

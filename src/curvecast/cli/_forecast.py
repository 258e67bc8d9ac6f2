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
    config: o.Config = None,
    **market: object,
) -> None:
    """Print one model's mean and quantiles at each horizon."""
    import pandas as pd

    from curvecast import orsa
    from curvecast.cli._settings import command_config
    from curvecast.cli._terminal import print_findings, print_table
    from curvecast.models import Forecaster, ready_history
    from curvecast.report import export_table

    inputs = orsa.load_inputs(command_config(context.params, model="models"))
    history, possible, findings = orsa.model_history(inputs)
    chosen, count, stream = inputs.models[0], inputs.config.paths, inputs.config.seed
    fits = {horizon: Forecaster(chosen).at(ready_history(chosen, history, horizon)) for horizon in possible}
    table = pd.concat(orsa.forecast_table(fit, chosen.name, horizon, count, stream) for horizon, fit in fits.items())
    if export:
        # Paths pass through every shorter horizon, so only the longest of each unit is written.
        longest = {horizon.unit: horizon for horizon in sorted(possible, key=lambda horizon: horizon.steps)}
        pieces = (orsa.path_table(fits[horizon], chosen.name, horizon, count, stream) for horizon in longest.values())
        export_table((piece for tables in pieces for piece in tables), export)
    print_findings([*inputs.market.findings, *findings])
    print_table(table)

"""`curvecast tune`."""

from typing import Annotated

from typer import Context, Option

from curvecast.cli import _options as o
from curvecast.cli._market_options import reads_market


@reads_market
def tune(
    context: Context,
    files: o.Files,
    model: Annotated[str, Option(metavar="NAME", help="Such as dns-rvfl.")],
    horizon: Annotated[str, Option(metavar="STEPS", help="Errors are averaged up to it.")] = "12m",
    as_of: o.AsOf = None,
    config: o.Config = None,
    **market: object,
) -> None:
    """Rank a model's settings by the protocol of Moudiki's thesis (2018), which is optimistic.

    Every setting is scored on all rolling windows, so the best has seen its own test. For honest scores use
    `backtest`, where settings are chosen from earlier outcomes only.
    """
    from curvecast import orsa
    from curvecast.cli._settings import command_config
    from curvecast.cli._terminal import print_findings, print_table, say
    from curvecast.errors import InputError
    from curvecast.models import ProcessModel, thesis_protocol

    inputs = orsa.load_inputs(command_config(context.params, model="models", horizon="horizons"))
    history, (ahead, *_), findings = orsa.model_history(inputs)
    if not isinstance(chosen := inputs.models[0], ProcessModel):
        raise InputError(f"--model {model} has no grid of settings. Choose one of the thesis's, such as dns-rvfl.")
    table = thesis_protocol(chosen, history.sampled(ahead.unit).until(history.dates[-1]).spliced(), ahead.steps)
    print_findings([*inputs.market.findings, *findings])
    say("warning: these scores are optimistic: the best setting is chosen on the windows that score it.")
    print_table(table)

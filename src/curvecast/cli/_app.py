"""The commands, and how failures become messages and exit statuses."""

import io
import os
import signal
import sys
from typing import Annotated

import typer

from curvecast import __version__
from curvecast._secrets import hide_in_text
from curvecast.cli._audit import diff, runs, verify
from curvecast.cli._backfill import backfill
from curvecast.cli._backtest import backtest
from curvecast.cli._curve import curve
from curvecast.cli._forecast import forecast
from curvecast.cli._init import init
from curvecast.cli._proxy import proxy
from curvecast.cli._read import read
from curvecast.cli._risk_neutral import risk_neutral
from curvecast.cli._run import run
from curvecast.cli._serve import serve
from curvecast.cli._stress import stress
from curvecast.cli._tune import tune
from curvecast.cli._value import value
from curvecast.errors import CurvecastError, InputError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (
    run,
    value,
    init,
    read,
    curve,
    forecast,
    stress,
    risk_neutral,
    backtest,
    tune,
    backfill,
    serve,
    runs,
    diff,
    verify,
):
    app.command()(command)
app.add_typer(proxy, name="proxy")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"curvecast {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Interest-rate curves, scenarios and backtests for an insurer's ORSA."""


def main() -> None:
    """Exit status: 0 done, 2 bad input or settings, 1 anything else."""
    # The matrices here are small: threads cost more than they save, and can change the last digit.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show is no failure
    os.environ.setdefault("DO_NOT_TRACK", "1")  # Prefect's telemetry
    # Dask's scheduler is a thread of this process. By default, it waits 5 ms for a busy stage at every step.
    sys.setswitchinterval(0.001)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that what was started is stopped
    try:
        app(prog_name="curvecast")
    except (CurvecastError, OSError) as failure:
        print(f"error: {hide_in_text(str(failure))}", file=sys.stderr)
        sys.exit(2 if isinstance(failure, InputError) else 1)

"""`curvecast runs`, `diff` and `verify`."""

from typing import Annotated

from typer import Argument, Option

from curvecast.cli import _options as o
from curvecast.errors import CurvecastError, InputError

Run = Annotated[str, Argument(help="A run's folder; or STORE/NAME/AS_OF, for that date's latest.")]


def runs(
    place: Annotated[o.Text, Argument(metavar="[STORE]", help="By default ./runs.")] = None,
    store: o.Store = None,
    name: Annotated[o.Text, Option("--name", metavar="NAME", help="Only the runs of this name.")] = None,
) -> None:
    """List the complete runs in a store, with their main figures."""
    import pandas as pd

    from curvecast.cli._terminal import print_table
    from curvecast.orsa import key_figures
    from curvecast.store import list_runs

    address = place or store or "runs"
    if not (found := list_runs(address, name)):
        raise InputError(
            f"{address}: it holds no complete run{f' named {name}' if name else ''}. Name the store that `run` "
            "wrote to."
        )
    rows = [{key: run.manifest[key] for key in ("name", "as_of", "run_id")} | key_figures(run) for run in found]
    print_table(pd.DataFrame(rows).assign(location=[run.location for run in found]))


def diff(first: Run, second: Run) -> None:
    """Print the inputs, settings, versions, figures and tables in which two runs differ."""
    from curvecast.cli._terminal import print_table
    from curvecast.orsa import diff_runs
    from curvecast.store import open_run

    print_table(diff_runs(open_run(first), open_run(second)))


def verify(run: Run) -> None:
    """Check a run's hashes, and recompute it from its archived inputs.

    The exit status is 1 if anything differs.
    """
    from curvecast.cli._terminal import print_table, say
    from curvecast.orsa import verify_run
    from curvecast.store import open_run, package_versions

    stored = open_run(run)
    say("Checking the hashes, and recomputing the run")
    table = verify_run(stored)
    print_table(table)
    if len(different := table.loc[table["outcome"] == "DIFFERENT", "table"]):
        then, now = stored.manifest["versions"], package_versions()
        changed = ", ".join(f"{name} {then[name]}" for name in then if then[name] != now.get(name))
        hint = (
            f"It was computed with {changed}; install those to compare like with like."
            if changed
            else "The versions are the same."
        )
        raise CurvecastError(
            f"{stored.location}: the hashes hold, but {', '.join(different)} came out otherwise. {hint}"
        )
    say("The hashes hold, and every table came out the same.")

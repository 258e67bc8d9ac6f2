"""`curvecast runs`, `diff` and `verify`."""

import math
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from curvecast.cli import _options as o
from curvecast.errors import CurvecastError, InputError

if TYPE_CHECKING:
    from curvecast.orsa import Review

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

    The exit status is 1 if anything differs. For a run of another release only the hashes must hold,
    and the figures that today's code computes differently are named.
    """
    from curvecast.cli._terminal import print_table, say
    from curvecast.orsa import review_run, verify_run
    from curvecast.store import is_from_this_release, open_run, package_versions

    stored = open_run(run)
    say("Checking the hashes, and recomputing the run")
    if not is_from_this_release(stored):
        _print_review(review_run(stored))
        return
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


def _print_review(review: "Review") -> None:
    from curvecast.cli._terminal import print_table, say

    if not review.refusal:
        print_table(review.tables)
    say("The hashes hold: the run is as it was stored. Another release of curvecast computed it.")
    if review.refusal:
        say(f"Today's code refuses its inputs, so no figure is compared: {review.refusal}")
        return
    if review.figures.empty:
        say("Today's code gives the same main figures.")
    else:
        say("Today's code computes these figures differently; docs/upgrading.md says why:")
    for figure, stored, today in review.figures.itertuples(index=False):
        say(f"  {figure}: {_shown(figure, stored)} as stored, {_shown(figure, today)} today")
    for outcome, words in (("DIFFERENT", "Changed"), ("new", "New"), ("no longer computed", "Dropped")):
        if names := review.tables.loc[review.tables["outcome"] == outcome, "table"].tolist():
            say(f"{words} tables: {', '.join(names)}.")


def _shown(figure: str, value: float) -> str:
    if not math.isfinite(value):
        return "none"
    return f"{value:,.2%}" if figure.startswith(("solvency ratio", "chance")) else f"{value:z,.2f}"

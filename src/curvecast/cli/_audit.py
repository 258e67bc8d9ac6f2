"""`curvecast runs`, `diff` and `verify`."""

import math
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from curvecast._secrets import HIDDEN
from curvecast.cli import _options as o
from curvecast.errors import CurvecastError, InputError, UnavailableError

if TYPE_CHECKING:
    from curvecast.orsa import Review
    from curvecast.schemas.results.units import Unit
    from curvecast.store import StoredRun

Run = Annotated[str, Argument(help="A run's folder; or STORE/NAME/AS_OF, for that date's latest.")]
_FAULTS = {"DIFFERENT": "came out otherwise", "MISSING": "is missing", "UNEXPECTED": "is no output of a run"}
_UNSIGNED = (
    "Not proved: that the inputs and settings are the original ones. The manifest is not signed, so a run that was "
    "replaced as a whole passes; compare its manifest with a copy kept elsewhere."
)


def runs(
    place: Annotated[o.Text, Argument(metavar="[STORE]", help="By default ./runs.")] = None,
    store: o.Store = None,
    name: Annotated[o.Text, Option("--name", metavar="NAME", help="Only the runs of this name.")] = None,
) -> None:
    """List the complete runs in a store, with their main figures."""
    import pandas as pd

    from curvecast.cli._terminal import print_table, say
    from curvecast.orsa import key_figures
    from curvecast.results import MissingResultError
    from curvecast.store import scan_runs

    address = place or store or "runs"
    listing = scan_runs(address, name)
    for fault in listing.faults.values():
        say(f"warning: {fault}")
    if not listing.runs:
        raise InputError(
            f"{address}: it holds no complete run{f' named {name}' if name else ''}. Name the store that `run` "
            "wrote to."
        )
    rows = []
    for run in listing.runs:
        if listing.may_supersede(run):
            say(f"warning: {run.location} may not be its month's latest run, as another cannot be opened.")
        row = {key: run.manifest[key] for key in ("name", "as_of", "run_id")}
        try:
            row |= key_figures(run)
        except UnavailableError:
            raise
        except MissingResultError as failure:
            say(f"warning: {run.location}: it is damaged. {failure} Restore it from a backup.")
        except CurvecastError as failure:
            say(f"warning: {failure}")
        except LookupError as failure:
            say(f"warning: {run.location}: it is damaged, and lacks {failure}. Restore it from a backup.")
        rows.append(row)
    print_table(pd.DataFrame(rows).assign(location=[run.location for run in listing.runs]))


def diff(first: Run, second: Run) -> None:
    """Print the inputs, settings, versions, figures and tables in which two runs differ."""
    from curvecast.cli._terminal import print_table
    from curvecast.orsa import diff_runs
    from curvecast.store import open_run

    print_table(diff_runs(open_run(first), open_run(second)))


def verify(
    run: Run,
    strict: Annotated[bool, Option("--strict", help="Fail also on a run that cannot be verified in full.")] = False,
) -> None:
    """Check a run's hashes, recompute it from its archived inputs, and make its report and workbook again.

    The exit status is 1 if anything differs. A run of another release need only agree with itself,
    and the figures that today's code computes differently are named.
    """
    from curvecast.cli._terminal import print_table, say
    from curvecast.orsa import review_run, verify_run
    from curvecast.store import is_from_this_release, open_run

    stored = open_run(run)
    say("Checking the hashes, and recomputing the run")
    if not is_from_this_release(stored):
        _print_review(review_run(stored))
        say(
            "NOT VERIFIED IN FULL. Not proved: that another release stored it, for which there is only the manifest's "
            "word; that a changed or new table is an upgrade and no edit; the report beyond its headline figures. "
            "Verify it with the release that stored it."
        )
        say(_UNSIGNED)
        if strict:
            raise CurvecastError(f"{stored.location}: --strict: only the release that stored it can verify it in full.")
        return
    table = verify_run(stored)
    print_table(table)
    if faults := [f"{row.table} {_FAULTS[row.outcome]}" for row in table.itertuples() if row.outcome in _FAULTS]:
        raise CurvecastError(f"{stored.location}: the hashes hold, but {', '.join(faults)}. {_hint(stored)}")
    say("The hashes hold, and every table came out the same. The report and the workbook show these tables.")
    say(_UNSIGNED)


def _hint(stored: "StoredRun") -> str:
    """What else than an edit could explain a difference."""
    from curvecast.store import package_versions

    then = stored.manifest["versions"]
    now = package_versions()
    if changed := ", ".join(f"{name} {then[name]}" for name in then if then[name] != now.get(name)):
        return f"It was computed with {changed}; install those to compare like with like."
    if HIDDEN in str(stored.manifest["config"].get("model_settings")):
        return "The versions are the same, but the models ran without their secrets, which are never stored."
    return "The versions are the same."


def _print_review(review: "Review") -> None:
    from curvecast.cli._terminal import print_table, say

    if not review.refusal:
        print_table(review.tables)
    say("The hashes hold, and the workbook and the report's headline figures are the tables'.")
    say("By its manifest, another release of curvecast computed the run.")
    if review.refusal:
        say(f"Today's code refuses its inputs, so no figure is compared: {review.refusal}")
        return
    if review.figures.empty:
        say("Today's code gives the same main figures.")
    else:
        say("Today's code computes these figures differently; docs/upgrading.md says why:")
    for figure, stored, today, unit in review.figures.itertuples(index=False):
        say(f"  {figure}: {_shown(stored, unit)} as stored, {_shown(today, unit)} today")
    for outcome, words in (("DIFFERENT", "Changed"), ("new", "New"), ("no longer computed", "Dropped")):
        if names := review.tables.loc[review.tables["outcome"] == outcome, "table"].tolist():
            say(f"{words} tables: {', '.join(names)}.")


def _shown(value: float, unit: "Unit") -> str:
    from curvecast.schemas.results.units import Notation

    if not math.isfinite(value):
        return "none"
    return f"{value:,.2%}" if unit.notation is Notation.PERCENT else f"{value:z,.2f}"

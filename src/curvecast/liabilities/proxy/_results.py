"""The firm's results, matched to a design's points and checked."""

from collections.abc import Collection, Sequence

import pandas as pd

from curvecast.errors import InputError
from curvecast.liabilities.proxy._design import Design, Role, design_of

FIXED_BONUSES = "best_estimate_fixed_bonuses"
_MOST_NAMED = 8
_UNIT_SLIP = 200.0  # times the usual result, or one over that
_SMALL = 0.15  # of the usual result; a book with such results may well pass through nought


def listed(ids: Sequence[str]) -> str:
    """The first few ids, and how many more there are."""
    more = f" and {len(ids) - _MOST_NAMED:,} more" if len(ids) > _MOST_NAMED else ""
    return ", ".join(ids[:_MOST_NAMED]) + more


def matched_results(design: Design, results: pd.DataFrame, other_designs: Collection[str], place: str) -> pd.DataFrame:
    """The results in the order of the design's points, with those optional columns that hold anything.

    `results` has `id`, `best_estimate` and perhaps more. Its rows for `other_designs`, by their names, are passed over.

    Raises:
        InputError: That names every kind of fault at once: stale, unknown, doubled and missing points.
    """
    own = results[~results["id"].map(design_of).isin(list(other_designs))]
    _check_ids(design, own, place)
    matched = own.set_index("id").loc[list(design.ids)].dropna(axis="columns", how="all")
    for column in matched.columns.intersection(["best_estimate", FIXED_BONUSES]):
        _check_sizes(matched[column], matched["best_estimate"], place)
    if "standard_error" in matched:
        _check_filled(matched["standard_error"][~design.has_role(Role.BASE)], "every point but the base", place)
        matched["standard_error"] = matched["standard_error"].fillna(0.0)
    if FIXED_BONUSES in matched:
        if not design.has_role(Role.SHOCK).any():
            raise InputError(f"{place}, column {FIXED_BONUSES}: the design has no shock points. Put their rows back.")
        is_needed = design.has_role(Role.BASE) | design.has_role(Role.SHOCK)
        _check_filled(matched[FIXED_BONUSES][is_needed], "at least the base and the shock points", place)
    return matched


def _check_ids(design: Design, results: pd.DataFrame, place: str) -> None:
    ids = results["id"]
    strangers = ids[~ids.isin(design.ids)].drop_duplicates()
    is_stale = ~strangers.map(design_of).isin(["", design.name])
    valued = set(ids[results["best_estimate"].notna()])
    faults = {
        "stale, being of another design": (strangers[is_stale].tolist(), "Value this design's points, or name theirs"),
        "unknown to the design": (strangers[~is_stale].tolist(), "Correct or remove those rows"),
        "doubled": (ids[ids.duplicated()].unique().tolist(), "Keep one row for each"),
        "missing": (
            [point for point in design.ids if point not in valued],
            "Value them, or delete their rows from the design",
        ),
    }
    sentences = [
        f"{len(points):,} {'point is' if len(points) == 1 else 'points are'} {fault}: {listed(points)}. {remedy}."
        for fault, (points, remedy) in faults.items()
        if points
    ]
    if sentences:
        raise InputError(f"{place}, for the design {design.name}: {' '.join(sentences)}")


def _check_filled(column: pd.Series, which: str, place: str) -> None:
    if empty := column.index[column.isna()].tolist():
        raise InputError(
            f"{place}, column {column.name}: it is empty for {listed(empty)}. Fill it for {which}, or remove it."
        )


def _check_sizes(column: pd.Series, best_estimates: pd.Series, place: str) -> None:
    """A result in another unit or with the other sign stands out, unless the book's value is near nought."""
    usual = best_estimates.median()
    sizes = (best_estimates / usual).abs()
    if not usual or sizes.between(1 / _UNIT_SLIP, _SMALL).any() or sizes.between(1 / _SMALL, _UNIT_SLIP).any():
        return
    ratios = column / usual
    slips = {
        "is in another unit than": (ratios.abs() > _UNIT_SLIP) | (ratios.abs() < 1 / _UNIT_SLIP),
        "has the opposite sign to": ratios < -2 * _SMALL,
    }
    for slip, is_slip in slips.items():
        if is_slip.any():
            raise InputError(
                f"{place}, column {column.name}: it seems that {column[is_slip].iloc[0]:,.6g} {slip} the usual result, "
                f"{usual:,.6g}. Correct {listed(column.index[is_slip].tolist())}."
            )

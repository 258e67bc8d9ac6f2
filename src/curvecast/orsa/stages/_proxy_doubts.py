"""Faults that a proxy's errors on unseen points do not show."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from curvecast.findings import Finding
from curvecast.liabilities.proxy import PRICE_KINDS, FittedSaving, MarketPoints, ProxyBook, Role, listed, stray_results
from curvecast.market import MarketState
from curvecast.orsa._proxy import doubt

# By kind of risk factor: a move that a few months may well bring, and its words.
_LIKELY_MOVES = {**dict.fromkeys(PRICE_KINDS, (-0.1, "a fall of 10%")), "spread": (0.005, "a rise of 50 bp")}


def stray_findings(book: ProxyBook, tolerated: float) -> Iterator[Finding]:
    """Results at the base or a shock that the other points contradict by more than the `tolerated` amount."""
    checked = {"result": book.values}
    if isinstance(book.saving, FittedSaving) and book.fixed_bonus_values is not None:
        checked["result with bonuses fixed"] = book.fixed_bonus_values
    for words, values in checked.items():
        strays = {point: miss for point, miss in stray_results(book.design, values).items() if abs(miss) > tolerated}
        if strays:
            point, miss = next(iter(strays.items()))
            yield doubt(
                "proxy.results",
                f"the firm's {words} at {point} is {abs(miss):,.0f} {'above' if miss > 0 else 'below'} what the other "
                f"points imply, and the capital charges rest on it. Value {listed(list(strays))} again with the "
                "same model and random numbers as the rest. If it is right, value a design with more points.",
            )
            return  # both columns come from one valuation


def fixed_bonus_findings(book: ProxyBook, gross: float, limit: float) -> Iterator[Finding]:
    """A warning if the fit to what bonuses save misses by over the `limit`, as a share of the `gross` BSCR."""
    if not isinstance(book.saving, FittedSaving) or book.fixed_bonus_values is None or not gross > 0:
        return
    errors = book.saving.excess.at(book.design.points) - (book.fixed_bonus_values - book.values)
    unseen = errors[book.design.has_role(Role.VALIDATION) & np.isfinite(errors)]
    if len(unseen) and (share := np.sqrt(np.mean(unseen**2)) / gross) > limit:
        yield doubt(
            "proxy.results",
            f"the proxy of the loss absorption is poor: on unseen points it typically misses by {share:.1%} of the "
            f"basic requirement, over the limit of {limit:.1%}. Check the column best_estimate_fixed_bonuses.",
        )


def frozen_findings(book: ProxyBook, market: MarketState, as_of: date, tolerated: float) -> Iterator[Finding]:
    """In a later month, the risk factors that matter and whose move since the design no series tells."""
    if as_of <= book.design.day:
        return
    today = MarketPoints.of(market, book.surface.drivers)
    for column, driver in enumerate(today.drivers):
        if driver.series or driver.kind not in _LIKELY_MOVES:
            continue
        move, words = _LIKELY_MOVES[driver.kind]
        moved = replace(today, levels=today.levels + move * (np.arange(len(today.drivers)) == column))
        change = float(book.surface.at(moved)[0] - book.surface.at(today)[0])
        if abs(change) > tolerated:
            yield doubt(
                "proxy.design",
                f"the proxy's factor '{driver}' has no series, so it stays as on {book.design.day}, whatever the "
                f"holdings did since. Yet {words} changes the best estimate by {change:+,.0f}. Write a new design, "
                "best with a series under `follows`.",
            )

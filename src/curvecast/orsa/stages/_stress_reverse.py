"""Reverse stresses: the likeliest move of all the risk factors that brings a given loss or solvency ratio."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.orsa._results import Results
from curvecast.orsa.stages._stress_test import Stresses, StressTest
from curvecast.stress import likeliest_move

_Headroom = Callable[[Floats], Floats]  # after (moves, series) changes; positive until the level is reached


def reverse_stresses(test: StressTest) -> Stresses:
    """One for each configured loss and ratio that a move can reach, with the table `reverse_stresses`."""
    headrooms = _headrooms(test)
    if not headrooms:
        return test.stresses({})
    past_moves = _past_moves(test)
    changes = {}
    rows = []
    findings = []
    for name, headroom in headrooms.items():
        try:
            if headroom(np.zeros_like(past_moves[:1]))[0] <= 0:
                raise ModelError("that level is reached already.")
            move, distance = likeliest_move(past_moves, headroom)
            is_fitted = test.valuation.sheet.quick is not test.valuation.sheet
            scale = _exact_scale(move, _headrooms(test, exact=True)[name]) if is_fitted else 1.0
        except (ModelError, InputError) as failure:
            findings.append(Finding("note", "no stress", f"reverse stress to a {name}", str(failure)))
            continue
        changes[name] = scale * move
        exceeded_share = (headroom(past_moves) <= 0).mean()
        rows.append({"scenario": name, "standard_deviations": scale * distance, "exceeded_share": exceeded_share})
    tables = {"reverse_stresses": pd.DataFrame(rows)} if rows else {}
    return test.stresses(changes, Results(tables, (*findings, *test.without_history)))


def _exact_scale(move: Floats, headroom: _Headroom) -> float:
    """The multiple of a move, found with a book's stand-in, that reaches the level with the book's exact value."""
    from scipy.optimize import brentq

    @cache
    def left(scale: float) -> float:
        return float(headroom(scale * move[np.newaxis])[0])

    for beyond in (1.0, 1.1, 1.5, 2.0):
        if left(beyond) <= 0:
            return float(brentq(left, 0.0, beyond, xtol=1e-5))
    raise ModelError("the fitted value of the policies reaches that level, but their exact value does not.")


def _past_moves(test: StressTest) -> Floats:
    """(origins, series) changes over the stresses' horizon, with 0 for the series that value nothing."""
    states = test.monthly.spliced().states
    months = test.settings.months
    if len(states) < 2 * months:
        raise ModelError(f"{len(states)} month ends are too few to judge what is plausible over {months}.")
    history = test.history
    is_risk_factor = history.is_rate | history.is_price | history.is_spread
    return np.where(is_risk_factor, states[months:] - states[:-months], 0.0)


def _headrooms(test: StressTest, exact: bool = False) -> dict[str, _Headroom]:
    """By the name of each level that is searched for, the own funds that are left above it."""

    def before_loss(amount: float, changes: Floats) -> Floats:
        return amount - test.loss(changes, exact)

    def above_ratio(ratio: float, changes: Floats) -> Floats:
        position = test.after(changes, exact)
        return position.own_funds - ratio * position.requirement

    return {
        **{f"loss of {amount:,.0f}": partial(before_loss, amount) for amount in test.settings.reverse_losses},
        **{
            f"solvency ratio of {100 * ratio:g}%": partial(above_ratio, ratio) for ratio in test.settings.reverse_ratios
        },
    }

"""Own funds against a parallel move of rates, which shows where guarantees and lapses bite."""

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.findings import Finding
from curvecast.liabilities import ReactingLiability
from curvecast.market import MarketState, Scenario
from curvecast.orsa._results import Results
from curvecast.orsa.stages._unvalued import REMEDY
from curvecast.schemas.results import RATE_PROFILE, RATE_PROFILE_BOOKS
from curvecast.valuation import BalanceSheet

_MOVES = np.arange(-300, 301, 50) / 1e4
_TODAY = len(_MOVES) // 2


def rate_profile(sheet: BalanceSheet) -> Results:
    """The table `rate_profile`, by full revaluation, and `rate_profile_books` where liabilities react to the market."""
    scenario = Scenario.of_all_curves(np.ones(1), _MOVES[:, np.newaxis])
    values = sheet.after(scenario)
    figures = {
        "move": _MOVES,
        "assets": values.assets,
        "best_estimate": values.liabilities,
        "risk_margin": values.risk_margin,
        "own_funds": values.own_funds,
        "own_funds_change": values.own_funds - values.own_funds[_TODAY],
    }
    profile = pd.DataFrame(figures)
    findings = _unvalued(_MOVES[np.isnan(values.own_funds)])
    if not sheet.reacting:
        return Results({RATE_PROFILE.name: profile}, findings)
    moved = sheet.market.after(scenario)
    books = [_of_book(book, moved) for book in sheet.reacting]
    profile["reaction"] = sum(book["if_fixed"] - book["best_estimate"] for book in books)
    profile["own_funds_if_fixed"] = profile["own_funds"] - profile["reaction"]
    return Results({RATE_PROFILE.name: profile, RATE_PROFILE_BOOKS.name: pd.concat(books, ignore_index=True)}, findings)


def _of_book(book: ReactingLiability, moved: MarketState) -> pd.DataFrame:
    """With fixed payments, the book keeps what its options are worth today, so that both values agree at no move."""
    best_estimate = np.broadcast_to(book.best_estimate(moved), _MOVES.shape)
    payments = book.expected_payments()
    present_value = moved.regulatory.liability.discount(payments.times) @ (payments.benefits - payments.premiums)
    if_fixed = best_estimate[_TODAY] + (present_value - present_value[_TODAY])
    return pd.DataFrame({"book": book.name, "move": _MOVES, "best_estimate": best_estimate, "if_fixed": if_fixed})


def _unvalued(moves: Floats) -> tuple[Finding, ...]:
    if not len(moves):
        return ()
    listed = ", ".join(f"{1e4 * move:+.0f}" for move in moves)
    message = f"after a move of {listed} bp the regulatory curve cannot be extrapolated, so it has no figures. {REMEDY}"
    return (Finding("warning", "extrapolation", "own funds against rates", message),)

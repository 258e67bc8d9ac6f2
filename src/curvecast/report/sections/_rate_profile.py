"""Own funds against a parallel move of rates."""

from functools import partial

import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import BASIS_POINTS, Money
from curvecast.report.render._panel import Panel
from curvecast.report.render._tables import Headings, table
from curvecast.report.sections._wording import money_of
from curvecast.results import RateProfileView, RunView
from curvecast.schemas.results import RATE_PROFILE, RATE_PROFILE_BOOKS

_TITLE = "Own funds if rates move"
_METHOD = (
    "Every curve's quotes move at once and in parallel, and the whole balance sheet is valued again. The ultimate "
    "forward rate and the volatility adjustment stay, so the longest liabilities feel only a part of the move."
)
_FIXED = (
    " The dashed line holds the policies' expected payments as they are today. Where the solid line is lower, "
    "guarantees, bonuses and lapses cost more than fixed payments would. Where it is higher, policyholders bear a part "
    "of the move, through their bonuses or their unit-linked accounts."
)


def rate_profile_section(results: RunView) -> Section:
    if not results.has(RATE_PROFILE):
        return Section(_TITLE)
    profile = results.rate_profile
    money = money_of(results)
    headings: dict[str, str] = {
        "move": "Move, bp",
        "assets": "Assets",
        "best_estimate": "Best estimate",
        "risk_margin": "Risk margin",
        "own_funds": "Own funds",
        "own_funds_change": "Change",
    }
    if profile.has_books:
        headings |= {"own_funds_if_fixed": "With fixed payments", "reaction": "Difference"}
    blocks: list[Block] = [
        " ".join(filter(None, [profile_sentence(profile, money), _bite(profile, money)])),
        chart(f"Own funds after a parallel move of rates, {money.unit}", partial(draw_profile, profile, money)),
        _METHOD + (_FIXED if profile.has_books else ""),
        table(f"Each move, {money.unit}", profile.rows, RATE_PROFILE, headings, money=money, folded=True),
    ]
    if profile.has_books:
        books = results.table(RATE_PROFILE_BOOKS).rows.groupby("book", sort=False)
        blocks += [_book_table(str(name), rows, money) for name, rows in books]
    return Section(_TITLE, blocks)


def profile_sentence(profile: RateProfileView, money: Money) -> str:
    """What the largest moves do to own funds, and where they are lowest."""
    return " ".join(filter(None, [_ends(profile, money), _worst(profile, money)]))


def _ends(profile: RateProfileView, money: Money) -> str:
    cases = [f"{_effect(end.own_funds_change, money)} if {_moved(end.move)}" for end in profile.ends.itertuples()]
    return f"Own funds {', and '.join(cases)}." if cases else ""


def _worst(profile: RateProfileView, money: Money) -> str:
    """What the two ends do not tell."""
    if exhausting := profile.exhausting_moves:
        return f"They are used up by the time {', or '.join(map(_moved, exhausting))}."
    lowest = profile.lowest
    if lowest["move"] in (0, *profile.ends["move"]) or _is_too_small(lowest["own_funds_change"], money):
        return ""
    return f"They are lowest, at {money.words(lowest['own_funds'])}, if {_moved(lowest['move'])}."


def _bite(profile: RateProfileView, money: Money) -> str:
    if not profile.has_books:
        return ""
    cases = [
        f"{money.words(-row.reaction)} if {_moved(row.move)}"
        for row in profile.costliest_reactions.itertuples()
        if not _is_too_small(row.reaction, money)
    ]
    if not cases:
        return "At no move do guarantees, bonuses and lapses cost more than fixed payments would."
    return f"Beyond what fixed payments would, guarantees, bonuses and lapses cost {', and '.join(cases)}."


def _moved(move: float) -> str:
    return f"rates {'rise' if move > 0 else 'fall'} by {BASIS_POINTS * abs(move):.0f} bp"


def _effect(change: float, money: Money) -> str:
    if _is_too_small(change, money):
        return "do not change"
    return f"{'gain' if change > 0 else 'lose'} {money.words(abs(change))}"


def _is_too_small(amount: float, money: Money) -> bool:
    return money.number(abs(amount)) == money.number(0)


def draw_profile(profile: RateProfileView, money: Money, axes: Panel) -> None:
    rows = profile.rows
    moves = BASIS_POINTS * rows["move"]
    label = "Own funds" if profile.has_books else None
    axes.level(0)
    axes.upright(0)
    axes.line(moves, money.scale * rows["own_funds"], label, dots=True)
    if profile.has_books:
        fixed = money.scale * rows["own_funds_if_fixed"]
        axes.line(moves, fixed, "If payments were fixed", dashes="dashed")
    axes.set(xlabel="Move of rates, bp (100 bp are 1 point)")


def _book_table(name: str, rows: pd.DataFrame, money: Money) -> Table:
    headings: Headings = {"move": "Move, bp", "best_estimate": "Best estimate", "if_fixed": "With fixed payments"}
    caption = f"The book “{name}” after each move, {money.unit}"
    return table(caption, rows, RATE_PROFILE_BOOKS, headings, money=money, folded=True)

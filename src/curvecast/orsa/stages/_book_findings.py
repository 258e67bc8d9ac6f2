"""What the capital requirement assumes or lacks for the liabilities that react to the market."""

from collections.abc import Iterator

import numpy as np

from curvecast.findings import Finding
from curvecast.regulation.standard_formula._capital import COMPUTED, GIVEN
from curvecast.valuation._contributions import CapitalTrace

_TOLERATED_SHORTFALL = 0.05  # of a typed provision below the books' own, which moves from month to month


def book_findings(trace: CapitalTrace) -> Iterator[Finding]:
    """Of today's requirement under the rules in force."""
    if trace.assessment.sheet.books:
        yield from _life(trace)
        yield from _absorption(trace)
        yield from _absorbed_twice(trace)
        yield from _typed_volumes(trace)
        yield from _spreads(trace)
        yield from _unmatched_shares(trace)


def _life(trace: CapitalTrace) -> Iterator[Finding]:
    if trace.capital.sources["life"] != COMPUTED:
        return
    message = (
        "the life module is computed from mortality, longevity, expense and lapse risk. It lacks catastrophe, "
        "disability and revision risk. Type the whole charge to include them."
    )
    yield Finding("note", "missing module", "solvency.life", message)

    sheet = trace.assessment.sheet
    in_books = sum(float(book.value) for book in sheet.books if book.life_losses)
    beside = float(trace.assessment.volumes(trace.market).best_estimate) - in_books
    if abs(beside) > 1e-9 * abs(in_books):
        message = (
            f"the life module holds the risks of the model points alone, and nothing for the other liabilities of "
            f"{beside:,.0f}, so the ratio may be too high. Type the whole charge."
        )
        yield Finding("warning", "missing module", "solvency.life", message)


def _absorption(trace: CapitalTrace) -> Iterator[Finding]:
    capital = trace.capital
    if not capital.net:
        return
    gross = float(capital.charges["bscr"])
    net = float(capital.net["bscr"])
    limit = float(trace.formula.absorption_limit(trace.assessment.volumes(trace.market)))
    if capital.sources["by_provisions"] == GIVEN:
        message = (
            f"the typed {-float(capital.charges['by_provisions']):,.0f} counts in place of the computed "
            f"{abs(float(capital.computed['by_provisions'])):,.0f}. Remove it to use the computed one."
        )
        yield Finding("note", "typed charge", "solvency.absorption", message)
    elif np.isinf(limit) and gross > net:
        message = (
            f"bonuses absorb {gross - net:,.0f}. The law limits that to the future discretionary benefits, which are "
            "not known, so no limit is applied. Give them."
        )
        yield Finding("warning", "assumed", "solvency.volumes.discretionary", message)
    if net > (1 + 1e-3) * gross:
        message = (
            f"the basic requirement is {gross:,.0f} with bonuses fixed, but {net:,.0f} when they react. The law takes "
            "the first, and absorbs nothing, so the requirement understates what the shocks would cost."
        )
        yield Finding("warning", "loss absorption", "solvency", message)


def _absorbed_twice(trace: CapitalTrace) -> Iterator[Finding]:
    net_only = [book.liability.name for book in trace.assessment.sheet.books if not book.can_fix_bonuses]
    if net_only and trace.formula.settings.absorption:
        message = (
            f"the losses of the {net_only[0]} are already net of lower bonuses, so the typed absorption may count them "
            "twice. Give its results with bonuses fixed too, or type only what other liabilities absorb."
        )
        yield Finding("warning", "loss absorption", "solvency.absorption", message)


def _typed_volumes(trace: CapitalTrace) -> Iterator[Finding]:
    typed = trace.formula.settings.volumes
    volumes = trace.assessment.volumes(trace.market)
    for name in ("guaranteed", "discretionary", "unit_linked") if typed else ():
        stated = getattr(typed, name)
        of_books = float(getattr(volumes, name))
        if 0 < stated < (1 - _TOLERATED_SHORTFALL) * of_books:
            message = (
                f"the typed {stated:,.0f} stands for the whole firm, but the policies alone have {of_books:,.0f}. "
                "Add theirs to it, or remove it."
            )
            yield Finding("warning", "implausible", f"solvency.volumes.{name}", message)


def _spreads(trace: CapitalTrace) -> Iterator[Finding]:
    if trace.capital.net and trace.capital.charges["spread"] + trace.capital.charges["concentration"] > 0:
        message = (
            "the spread and concentration shocks do not move the policies, so bonuses absorb none of those losses."
        )
        yield Finding("note", "assumed", "solvency", message)


def _unmatched_shares(trace: CapitalTrace) -> Iterator[Finding]:
    losses = trace.assessment.losses(trace.market)
    if trace.capital.sources["equity"] == COMPUTED and losses.equity_type_1 < 0 < losses.equity_type_2:
        message = (
            f"the policies gain {-float(losses.equity_type_1):,.0f} more than the assets lose when shares of type 1 "
            "fall, and that offsets no loss on type 2. Give the class type-1 to the shares that back them."
        )
        yield Finding("warning", "assumed", "portfolio, class", message)

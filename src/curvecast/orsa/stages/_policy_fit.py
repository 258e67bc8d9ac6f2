"""How far the policies' least-squares fit can be trusted: its error on unseen markets, and those outside its design."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._numeric import Floats, Ints
from curvecast._parallel import ParallelMap, in_process
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.liabilities.policies import Drivers, PolicyBook
from curvecast.models import Model
from curvecast.orsa._proxy import doubt
from curvecast.orsa._proxy_outlook import year_end_scenarios
from curvecast.orsa._results import Results
from curvecast.orsa._valuation import Valuation
from curvecast.regulation import Direction, rulebook_on
from curvecast.schemas import RunConfig
from curvecast.schemas.results import POLICY_FIT
from curvecast.valuation._book_markets import seen_from_today

TOLERANCE = 0.03
_PLAN_TOLERANCE = 0.1  # the plan's figures are ranges of the ratio, on markets that have moved much further
_WORST_SHARE = 0.01
_PLAN_PATHS = 1000
_STEPS = 25_000_000  # of exact valuations for each group, unless the least number of them takes more
_VALUED = (8, 40)  # the least and the most for each group
_MOST_OUTSIDE = {TOLERANCE: 0.25, _PLAN_TOLERANCE: 0.5}


class _Group(NamedTuple):
    name: str
    markets: Drivers
    tolerance: float


def policies_in(valuation: Valuation) -> PolicyBook | None:
    """The built-in model's book, if the run has one."""
    return next((book for book in valuation.reacting if isinstance(book, PolicyBook)), None)


def validate_policy_fit(
    valuation: Valuation, history: History, model: Model, config: RunConfig, parallel: ParallelMap = in_process
) -> Results:
    """The table `policy_fit`, on the headline `model`'s scenarios, with a warning if the fit is poor."""
    book = policies_in(valuation)
    if book is None:
        return Results()
    try:
        groups = [group for group in _groups(book, valuation, history, model, config) if len(group.markets)]
    except (InputError, ModelError) as failure:
        return Results(findings=(doubt("policies", f"their least-squares fit cannot be validated: {failure}"),))
    count = int(np.clip(_STEPS // (book.model.paths * book.model.steps), *_VALUED))
    samples = [group.markets.rows(_evenly(len(group.markets), count)) for group in groups]
    capital = float(valuation.assessment.today().requirement)

    rows = []
    for group, errors in zip(groups, parallel(_errors, book, samples), strict=True):
        typical = np.sqrt(np.mean(errors**2))
        rows.append(
            {
                "scenarios": group.name,
                "count": len(group.markets),
                "share_outside": book.quick().is_outside(group.markets).mean(),
                "valued": len(errors),
                "mean_error": errors.mean(),
                "typical_error": typical,
                "largest_error": np.abs(errors).max(),
                "share_of_capital": typical / capital if capital > 0 else np.nan,
                "tolerance": group.tolerance,
            }
        )
    table = pd.DataFrame(rows)
    return Results({POLICY_FIT.name: table}, tuple(_findings(table))) if rows else Results()


def _groups(
    book: PolicyBook, valuation: Valuation, history: History, model: Model, config: RunConfig
) -> Iterator[_Group]:
    """Scenarios to which the rules give no curve are left out, as they are of every figure."""
    sheet = valuation.sheet
    year = year_end_scenarios(sheet.market, history, model, config.paths, config.seed)
    own_funds = sheet.quick.after(year).own_funds
    from_worst = np.argsort(own_funds)[: np.isfinite(own_funds).sum()]  # NaN sorts last
    in_a_year = book.model.drivers(sheet.market.after(year.rows(from_worst)))
    if len(in_a_year) < len(from_worst):  # no scenario moves anything that the policies see
        return
    worst = in_a_year.rows(slice(max(round(_WORST_SHARE * len(from_worst)), 1)))
    yield _Group(f"the worst {_WORST_SHARE:.0%} of the one-year scenarios", worst, TOLERANCE)
    yield _Group("all one-year scenarios", in_a_year, TOLERANCE)

    years = config.solvency.years
    age = 0 if config.solvency.business == "constant" else years
    moves = year_end_scenarios(sheet.market, history, model, _PLAN_PATHS, config.seed, years)
    regime = config.regulation.regime or rulebook_on(date(valuation.as_of.year + years, valuation.as_of.month, 1)).name
    at_the_end = sheet.market_or_own(valuation.markets[regime]).years_later(years).after(moves)
    directions: tuple[Direction, ...] = ("up", "down")
    with np.errstate(invalid="ignore"):
        markets = {f"year {years} of the plan": at_the_end}
        markets |= {f"year {years}, with rates shocked {way}": at_the_end.after_shock(way) for way in directions}
        for name, market in markets.items():
            drivers = book.model.drivers(seen_from_today(market, sheet.market, age, {}))
            yield _Group(name, drivers.rows(np.flatnonzero((drivers.discount > 0).all(axis=1))), _PLAN_TOLERANCE)


def _evenly(total: int, count: int) -> Ints:
    """The middles of `count` equal parts of so many rows, or all rows if they are fewer."""
    count = min(count, total)
    return ((np.arange(count) + 0.5) * total / count).astype(np.int64)


def _errors(book: PolicyBook, markets: Drivers) -> Floats:
    return book.quick().best_estimate(markets) - book.best_estimate(markets)


def _findings(table: pd.DataFrame) -> Iterator[Finding]:
    """A warning for the first group that is poorly fitted, and one for the first that lies much outside."""
    for row in table[table["share_of_capital"] > table["tolerance"]].head(1).itertuples():
        yield doubt(
            "policies",
            f"their least-squares fit is poor: in {row.scenarios} it typically misses the exact best estimate by "
            f"{row.share_of_capital:.1%} of the SCR, over the limit of {row.tolerance:.0%}. Value at risk and the "
            "plan's ranges carry that error; today's figures and the stresses do not. See the table policy_fit.",
        )
    for row in table[table["share_outside"] > table["tolerance"].map(_MOST_OUTSIDE)].head(1).itertuples():
        yield doubt(
            "policies",
            f"in {row.scenarios}, {row.share_outside:.0%} of the markets lie outside the design of their least-squares "
            "fit. There the time value of options is held as at the design's edge. See the table policy_fit.",
        )

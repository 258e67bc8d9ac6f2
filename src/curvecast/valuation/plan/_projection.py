"""The plan along many simulated paths, in blocks that any number of workers can share."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast._parallel import ParallelMap, in_process
from curvecast.history import History
from curvecast.valuation.capital._position import SolvencyPosition
from curvecast.valuation.plan._markets import Strike
from curvecast.valuation.plan._plan import Plan

_BLOCK = 500  # paths. It is fixed, so that no figure depends on the number of workers


@dataclass(frozen=True, eq=False)
class Paths:
    """The levels of a history's series at the plan's year ends, as (paths, years, series), and any stress on top."""

    year_ends: Floats
    strike: Strike | None = None


def along_paths(
    plan: Plan, history: History, sets: Sequence[Paths], parallel: ParallelMap = in_process
) -> list[SolvencyPosition]:
    """For each set of paths, the positions after any dividend: (paths, years).

    The plan keeps what it has worked out, so one that has already run its central path sends that to the workers.
    """
    _ = plan.quick_opening  # fitted here once, and not by each worker
    blocks = [
        [
            Paths(paths.year_ends[start : start + _BLOCK], paths.strike)
            for start in range(0, len(paths.year_ends), _BLOCK)
        ]
        for paths in sets
    ]
    done = iter(list(parallel(_follow_block, (plan, history), [block for own in blocks for block in own])))
    return [SolvencyPosition(*np.concatenate([next(done) for _ in own], axis=1)) for own in blocks]


def _follow_block(shared: tuple[Plan, History], block: Paths) -> Floats:
    """(a position's fields, paths, years)."""
    plan, history = shared
    paths, years, _ = block.year_ends.shape
    moves = [plan.today.scenario_to(history, block.year_ends[:, year]) for year in range(years)]
    with np.errstate(invalid="ignore"):  # a path without a value keeps its NaN, and is counted later
        positions = [
            [np.broadcast_to(figure, paths) for figure in year_end.position]
            for year_end in plan.follow(moves, block.strike, quick=True)
        ]
    return np.stack(positions, axis=-1)

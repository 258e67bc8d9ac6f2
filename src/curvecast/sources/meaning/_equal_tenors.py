"""Several bonds of one maturity in a list of yields, which a least-squares fit takes all."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from curvecast.sources.meaning._series import RateSeries


def is_listed(series: RateSeries) -> bool:
    """Whether a series is a point of a curve whose tenor stands in its row, as in a list of bonds."""
    return bool(series.meaning.curve) and "tenor" in series.sources[0].about and not series.sources[0].eiopa


def with_repeats_apart(parts: Sequence[RateSeries]) -> list[RateSeries]:
    """The series, with a listed tenor's second rate of a date as a series of its own, such as `4.1 (2)`."""
    return [piece for part in parts for piece in (_by_turn(part) if is_listed(part) else [part])]


def _by_turn(series: RateSeries) -> list[RateSeries]:
    """A row that repeats another in its rate too is no further bond."""
    rates_by_date: dict[int, list[float]] = defaultdict(list)
    turns = []
    for day, rate in zip(series.known.astype(np.int64).tolist(), series.values.tolist(), strict=True):
        if rate not in rates_by_date[day]:
            rates_by_date[day].append(rate)
        turns.append(rates_by_date[day].index(rate))
    return [
        replace(series.take(np.equal(turns, turn)), code=f"{series.code} ({turn + 1})" if turn else series.code)
        for turn in range(max(turns) + 1)
    ]


def without_fellows(rivals: Sequence[RateSeries]) -> list[RateSeries]:
    """Of the series of one instrument, those that do not share a list with another. Such are different bonds."""
    lists = Counter(sheet for item in rivals if is_listed(item) for sheet in {source.sheet for source in item.sources})
    return [item for item in rivals if not any(lists[source.sheet] > 1 for source in item.sources)]

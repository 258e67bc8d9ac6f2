"""A stress in plain words: where it comes from, and what rates, spreads and prices do in it."""

import re
from collections.abc import Iterator
from functools import cached_property

import pandas as pd

from curvecast.report.render._formats import PERCENT, capitalised, written
from curvecast.results import Fact, RunView, StressMethod, units
from curvecast.schemas import format_tenor
from curvecast.schemas.results import STRESS_MOVES, STRESS_SHOCKS, MoveKind

_TENORS = {"1Y": "1 year", "10Y": "10 years", "30Y": "30 years"}
_MOST_PRICES = 4
_EPISODE = re.compile(r"(\d{4}-\d\d-\d\d) to (\d{4}-\d\d-\d\d)")
_COMPONENT_CODE = re.compile(r"(?:[ip]ca stress )?\b[IP]C(?:\d| corner)(?: [\d.]+%)+")
_FROM_COMPONENTS = "a statistical move of the curve"
_PARAMETERS = {"VA": "volatility adjustment", "UFR": "ultimate forward rate"}

Move = tuple[str, str, float]  # the kind, the factor and its change


def stress_name(method: str, scenario: str) -> str:
    """The firm's own stresses keep their names. The codes of the components are never shown."""
    match method:
        case StressMethod.ICA | StressMethod.PCA:
            return capitalised(_FROM_COMPONENTS)
        case StressMethod.HISTORICAL if dates := _EPISODE.fullmatch(scenario):
            return f"As from {pd.Timestamp(dates[1]):%B %Y} to {pd.Timestamp(dates[2]):%B %Y}"
        case StressMethod.BASEL:
            return f"Basel's shock: {scenario}"
        case StressMethod.REVERSE:
            return f"The likeliest way to a {scenario}"
    return f"The firm's “{scenario}”"


def without_codes(text: str) -> str:
    """A finding's words, with plain ones for any code of a component's stress."""
    return _COMPONENT_CODE.sub(_FROM_COMPONENTS, text)


class StressWording:
    """Says what each of a run's stresses moves. A point is a percentage point."""

    def __init__(self, results: RunView) -> None:
        self._results = results

    def moves(self, method: str, scenario: str) -> str:
        """Such as "Rates fall 0.75 points; shares fall 35%"."""
        moves = self._moves.get((method, scenario), [])

        def of(wanted: MoveKind) -> dict[str, float]:
            return {factor: change for kind, factor, change in moves if kind == wanted}

        rates = list(_rates(of(MoveKind.RATE), self._results.facts.get(Fact.CURRENCY, "")))
        phrases = [
            *rates[:1],
            *_spreads(of(MoveKind.SPREAD)),
            *_prices({_price_name(factor): change for factor, change in of(MoveKind.PRICE).items()}),
            *_prices(of(MoveKind.EXCHANGE_RATE)),
            *(f"lapses {_verb(change)} {_percent(change)}" for change in of(MoveKind.LAPSES).values()),
            *_parameters(of(MoveKind.PARAMETER)),
            *rates[1:],  # those of other currencies, which matter least where the words are cut short
        ]
        return capitalised("; ".join(phrases) or "nothing that is held moves")

    def described(self, stresses: pd.DataFrame) -> pd.DataFrame:
        """Rows of `stresses`, with each one's `name` and `moves`."""
        keys = list(zip(stresses["method"], stresses["scenario"], strict=True))
        return stresses.assign(name=[stress_name(*key) for key in keys], moves=[self.moves(*key) for key in keys])

    @cached_property
    def _moves(self) -> dict[tuple[str, str], list[Move]]:
        """By method and scenario. The first release kept only the move of the curve."""
        if self._results.has(STRESS_MOVES):
            rows = self._results.table(STRESS_MOVES).rows
        else:
            shocks = self._results.table(STRESS_SHOCKS).rows.sort_values("tenor")
            rows = shocks.assign(kind=MoveKind.RATE, factor=shocks["tenor"].map(format_tenor), change=shocks["shock"])
        moves: dict[tuple[str, str], list[Move]] = {}
        for row in rows.itertuples():
            moves.setdefault((row.method, row.scenario), []).append((row.kind, row.factor, row.change))
        return moves


def _verb(change: float) -> str:
    return "rise" if change > 0 else "fall"


def _size(change: float) -> str:
    return f"{PERCENT * abs(change):.2f}"


def _points(change: float) -> str:
    return f"{_size(change)} points"


def _percent(change: float) -> str:
    return written(abs(change), units.RETURN.with_digits(0 if abs(change) >= 0.01 else 1))


def _rates(changes: dict[str, float], home: str) -> Iterator[str]:
    """The home currency's curve at three tenors, and the others' at ten years."""
    by_currency: dict[str, dict[str, float]] = {}
    for factor, change in changes.items():
        currency, _, tenor = factor.rpartition(" ")
        by_currency.setdefault(currency or home, {})[tenor] = change
    for currency, by_tenor in by_currency.items():
        subject = "rates" if list(by_currency) == [home] else f"{currency} rates"
        if len({round(change, 4) for change in by_tenor.values()}) == 1:
            change = next(iter(by_tenor.values()))
            yield f"{subject} {_rate_move(change)}"
        else:
            named = _TENORS if currency == home else {"10Y": _TENORS["10Y"]}
            shown = {words: by_tenor[tenor] for tenor, words in named.items() if tenor in by_tenor}
            yield f"{subject} {_along_the_curve(shown or by_tenor)}"


def _rate_move(change: float) -> str:
    return "do not move" if _size(change) == _size(0) else f"{_verb(change)} {_points(change)}"


def _along_the_curve(by_tenor: dict[str, float]) -> str:
    """Such as "fall 2.10 points at 1 year, 1.50 at 10 years and rise 0.20 points at 30 years"."""
    phrases = []
    last_verb = ""
    for tenor, change in by_tenor.items():
        move = _rate_move(change)
        verb = move.split()[0]
        phrases.append(f"{_size(change) if verb == last_verb != 'do' else move} at {tenor}")
        last_verb = verb
    return _listed(phrases)


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _spreads(changes: dict[str, float]) -> Iterator[str]:
    widest = max(changes.values(), default=0)
    narrowest = min(changes.values(), default=0)
    if widest > 0:
        yield f"credit spreads widen by up to {_points(widest)}"
    if narrowest < 0:
        yield f"{'others' if widest > 0 else 'credit spreads'} narrow by up to {_points(narrowest)}"


def _price_name(factor: str) -> str:
    """A factor is all the holdings of a kind, or the name of a series."""
    return factor if factor.startswith("all ") else f"the price of {factor}"


def _prices(changes: dict[str, float]) -> Iterator[str]:
    """The largest moves first. Those that move alike share a phrase."""
    largest = sorted(changes, key=lambda factor: (-round(abs(changes[factor]), 9), factor))
    alike: dict[tuple[str, str], list[str]] = {}
    for factor in largest[:_MOST_PRICES]:
        alike.setdefault((_verb(changes[factor]), _percent(changes[factor])), []).append(factor)
    for (verb, size), factors in alike.items():
        is_plural = len(factors) > 1 or (factors[0].startswith("all ") and factors[0].endswith("s"))
        subject = _listed([factor.removeprefix("all ") for factor in factors])
        yield f"{subject} {verb if is_plural else f'{verb}s'} {size}"
    if others := largest[_MOST_PRICES:]:
        yield f"others move by up to {_percent(changes[others[0]])}"


def _parameters(changes: dict[str, float]) -> Iterator[str]:
    for factor, change in changes.items():
        name = " ".join(_PARAMETERS.get(word, word) for word in factor.split())
        if change:
            yield f"the {name} {_verb(change)}s {_points(change)}"

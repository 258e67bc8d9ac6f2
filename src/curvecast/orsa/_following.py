"""Which series each holding follows: the one that it names, or else that of its class, rating or kind."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from curvecast.errors import InputError
from curvecast.instruments import (
    FOLLOWS,
    HOLDING_CLASSES,
    instrument_kinds,
    is_of_kind,
    price_names_in,
    rating_step,
    takes_spread,
    with_all_columns,
)
from curvecast.orsa._currencies import exchange_series
from curvecast.schemas import RunConfig
from curvecast.sources import Market

_GENERAL_CLASS = "corporate"  # says less about a bond than its rating does
_RISK_FREE_CLASS = "eea-government"

_Key = tuple[str, float | None]  # a class or kind, or ""; and a credit quality step


def series_of(market: Market, quote: str) -> dict[str, float]:
    """The latest value of each series of this quote, such as `price` or `spread`, by its name."""
    quotes = market.quotes[market.quotes["quote"] == quote]
    latest = quotes.drop_duplicates("series", keep="last")  # each series' dates rise
    return dict(zip(latest["series"], latest["value"].tolist(), strict=True))


def with_followed_series(portfolio: pd.DataFrame, follows: Mapping[str, str], market: Market) -> pd.DataFrame:
    """The portfolio with the column `follows`: the name of each holding's price or spread series, or "" for none.

    `follows` is the setting of that name. A bond's `curve` that names a spread series is moved to the new column.
    """
    prices = series_of(market, "price")
    spreads = series_of(market, "spread")
    rules = _rules(follows, [*prices, *spreads])
    described = with_all_columns(portfolio)
    follows_price = is_of_kind(portfolio, lambda kind: kind.follows_price)
    bears_spread = takes_spread(portfolio)
    _check_named_prices(portfolio[follows_price], prices)

    names_spread = bears_spread & portfolio["curve"].isin(list(spreads))
    named = portfolio["curve"].where(follows_price | names_spread, "")
    by_id = portfolio["id"].where(follows_price & portfolio["id"].isin(list(prices)), "")
    by_rule = pd.Series("", portfolio.index)
    by_rule[follows_price] = _by_rule(described[follows_price], rules, prices, "price")
    by_rule[bears_spread] = _by_rule(described[bears_spread], rules, spreads, "spread")
    followed = np.select([named != "", by_id != ""], [named, by_id], by_rule)
    return portfolio.assign(curve=portfolio["curve"].mask(names_spread, ""), **{FOLLOWS: followed})


def followed_series(portfolio: pd.DataFrame, config: RunConfig) -> set[str]:
    """The names of all the prices, spreads and exchange rates that the portfolio's value depends on."""
    return {*held_prices(portfolio), *held_spreads(portfolio), *exchange_series(config).values()}


def held_spreads(portfolio: pd.DataFrame) -> list[str]:
    """The names of the spread series that its bonds follow."""
    if FOLLOWS not in portfolio:
        return []
    return sorted(set(portfolio.loc[takes_spread(portfolio), FOLLOWS]) - {""})


def held_prices(portfolio: pd.DataFrame) -> set[str]:
    """The names of the price series that its shares, property and funds follow."""
    return set(price_names_in(portfolio))


def _check_named_prices(positions: pd.DataFrame, prices: Collection[str]) -> None:
    is_unknown = ~positions["curve"].isin(["", *prices])
    if is_unknown.any():
        first = positions[is_unknown].iloc[0]
        raise InputError(
            f"portfolio, position {first['id']}: no file holds prices of the name '{first['curve']}'. Add them, "
            "or correct its `curve`."
        )


def _rules(follows: Mapping[str, str], known_series: Collection[str]) -> dict[_Key, str]:
    rules: dict[_Key, str] = {}
    for text, series in follows.items():
        if series not in known_series:
            raise InputError(
                f"follows.{text}: no file holds prices or spreads named '{series}'. They hold: "
                f"{', '.join(list(known_series)[:20]) or 'none'}. Say what a series is under market.series."
            )
        if rules.setdefault(_key(text), series) != series:
            raise InputError(f"follows.{text}: another key means the same, as notches do not count. Remove one.")
    return rules


def _key(text: str) -> _Key:
    """From `covered`, `BBB` or `corporate BBB`."""
    groups = [*HOLDING_CLASSES, *instrument_kinds()]
    first, _, rest = text.strip().partition(" ")
    group, rating = (first, rest) if first in groups else ("", text)
    if not rating:
        return group, None
    try:
        step = rating_step(rating)
    except (InputError, ValueError):
        raise InputError(
            f"follows.{text}: it is no class, kind or rating. Write a rating such as BBB, one of "
            f"{', '.join(groups)}, or a class and then a rating."
        ) from None
    return group, _step_or_unrated(step)


def _step_or_unrated(step: float) -> float:
    return -1.0 if np.isnan(step) else float(step)


def _by_rule(positions: pd.DataFrame, rules: Mapping[_Key, str], suitable: Collection[str], quote: str) -> list[str]:
    """For each position, the series of the most specific rule that fits it."""
    traits = list(zip(positions["kind"], positions["class"], positions["rating"].map(_step_or_unrated), strict=True))
    chosen = {}
    for kind, holding_class, step in set(traits):
        keys = _keys_for(kind, holding_class, step if quote == "spread" else None)
        series = next((rules[key] for key in keys if key in rules), "")
        if series and series not in suitable:
            raise InputError(
                f"follows: a {kind} needs a series of {quote}s, and '{series}' is none. Choose another, or say what "
                "it is under market.series."
            )
        chosen[kind, holding_class, step] = series
    return [chosen[own] for own in traits]


def _keys_for(kind: str, holding_class: str, step: float | None) -> list[_Key]:
    """The keys that fit a holding, from the most specific. A holding that follows a price has no step."""
    by_class: list[_Key] = [(holding_class, step), (holding_class, None)] if holding_class else []
    if holding_class == _RISK_FREE_CLASS:
        return by_class
    by_rating: list[_Key] = [] if step is None else [("", step)]
    by_kind: list[_Key] = [(kind, step), (kind, None)]
    if holding_class == _GENERAL_CLASS:
        return [by_class[0], *by_rating, by_class[1], *by_kind]
    return [*by_class, *by_rating, *by_kind]

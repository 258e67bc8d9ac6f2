"""The price of one currency in another, from exchange rates that are published in either direction."""

import pandas as pd

from curvecast.curves._arguments import check_market
from curvecast.errors import InputError
from curvecast.sources import Market

_MOST_LISTED = 20  # series, in a message


def exchange_rates(market: Market, currency: str, into: str, series: str) -> pd.Series:
    """The price of one unit of `currency` in `into`, by the date on which it was known.

    `series` names an exchange rate of the market, which is inverted if it is quoted the other way round. If it holds
    only one of the two currencies, it is crossed with the series that links its third currency to the other one, on
    the dates that both have. A series that is read as a price is taken to be the wanted price itself.
    """
    check_market("exchange_rates, market", market)
    if currency == into:
        raise InputError(f"{series}: {currency} needs no exchange rate into itself. Leave it out.")
    if series in market.pairs:
        prices = _from_pair(market, currency, into, series)
    else:
        _check_is_price(market, currency, into, series)
        prices = _published(market, series)
    return prices.rename(f"{currency}/{into}")


def _from_pair(market: Market, currency: str, into: str, series: str) -> pd.Series:
    pair = market.pairs[series]
    named = {pair.base, pair.quote}
    if named == {currency, into}:
        return _price_of(market, currency, series)
    if not named & {currency, into}:
        raise InputError(
            f"{series}: it is the price of one {pair.base} in {pair.quote}, which says nothing of {currency} in "
            f"{into}. Name a series with {currency} in it."
        )
    (third,) = named - {currency, into}
    (unlinked,) = {currency, into} - named
    series_of = {currency: series, into: series} | {unlinked: _linking_series(market, series, third, unlinked)}
    crossed = _price_of(market, currency, series_of[currency]) / _price_of(market, into, series_of[into])
    if crossed.isna().all():
        raise InputError(
            f"{series}: it shares no date with {series_of[unlinked]}, so {currency} in {into} cannot be worked out. "
            "Give series that overlap."
        )
    return crossed.dropna()


def _linking_series(market: Market, series: str, third: str, unlinked: str) -> str:
    """The series of `third` against `unlinked`. One from the file of `series` is preferred: it is fixed at one time."""
    links = [name for name, pair in market.pairs.items() if {pair.base, pair.quote} == {third, unlinked}]
    files = _files_of(market, series)
    links = [name for name in links if _files_of(market, name) & files] or links
    if len(links) == 1:
        return links[0]
    pair = market.pairs[series]
    cause = f"{series}: it is the price of one {pair.base} in {pair.quote}, and must be crossed with {third}/{unlinked}"
    if links:
        raise InputError(f"{cause}, which {' and '.join(links)} all give. Set the quote of all but one to ignore.")
    raise InputError(f"{cause}, which the files do not hold. Add that series, or name one that needs no cross.")


def _files_of(market: Market, series: str) -> set[str]:
    return set(market.quotes.loc[market.quotes["series"] == series, "file"].unique())


def _price_of(market: Market, currency: str, series: str) -> pd.Series:
    """The price of one unit of `currency` in the other currency of the series' pair."""
    published = _published(market, series)
    return published if market.pairs[series].base == currency else 1 / published


def _published(market: Market, series: str) -> pd.Series:
    rows = market.quotes[market.quotes["series"] == series]
    values = rows.set_index("known")["value"].sort_index()
    if (values <= 0).any():
        row = rows[rows["value"] <= 0].iloc[0]
        raise InputError(
            f"{row['file']}, {series}, {str(row['date'])[:10]}: an exchange rate must be positive, and this one is "
            f"{row['value']:g}. Correct it, or leave the cell empty."
        )
    return values


def _check_is_price(market: Market, currency: str, into: str, series: str) -> None:
    quotes = set(market.quotes.loc[market.quotes["series"] == series, "quote"].unique())
    if quotes == {"price"}:
        return
    if quotes:
        raise InputError(
            f"{series}: it is not read as an exchange rate. If it is the price of one {currency} in {into}, set "
            f"market.series.{series} to {{quote: exchange, pair: {currency}/{into}}}."
        )
    relevant_first = sorted(market.pairs, key=lambda name: (currency not in name, name))
    held = ", ".join(relevant_first[:_MOST_LISTED]) or "none"
    raise InputError(f"{series}: the files hold no such series. Name one of their exchange rates: {held}.")

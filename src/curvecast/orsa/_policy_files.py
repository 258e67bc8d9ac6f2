"""What a run's inputs need for the policies: their files, and the shares that they follow."""

from collections.abc import Collection
from datetime import date

import pandas as pd

from curvecast.errors import InputError
from curvecast.instruments import Fund, Share, price_names_in, with_all_columns
from curvecast.market import MarketState
from curvecast.orsa._following import series_of
from curvecast.schemas import AS_OF_PLACEHOLDER, RunConfig
from curvecast.sources import Market, SourceFile, load_files
from curvecast.valuation.capital._books import exchange_rate
from curvecast.valuation.capital._treatment import SHARE_CLASSES

POLICY_ROLES = ("model_points", "mortality")  # each is also the setting's name


def policy_files(config: RunConfig, given: Collection[str], as_of: date | None = None) -> dict[str, list[SourceFile]]:
    """The files of the roles that are not `given`. Without a date, those named by `{as_of}` wait."""
    files = {}
    for role in POLICY_ROLES:
        path = getattr(config.policies, role, None)
        if not path or role in given or (AS_OF_PLACEHOLDER in path and as_of is None):
            continue
        files[role] = load_files(path.replace(AS_OF_PLACEHOLDER, str(as_of)))
        if len(files[role]) > 1:
            raise InputError(f"policies.{role}: {path} holds {len(files[role])} files. Name one.")
    return files


def policy_series(config: RunConfig, market: Market, portfolio: pd.DataFrame) -> list[str]:
    """The price series that the policies' equity index stands for, if there is one.

    It is the one that they name, or else that of type 1 shares or of all shares under `follows`, or else the only one
    that the portfolio's shares follow. If none of them follows any, its funds count instead.
    """
    if config.policies is None:
        return []
    prices = series_of(market, "price")
    named = config.policies.follows
    if named and named not in prices:
        raise InputError(
            f"policies.follows: no file holds prices named '{named}'. They hold: "
            f"{', '.join(list(prices)[:20]) or 'none'}. Add its file, or correct the name."
        )
    for series in (named, config.follows.get("type-1"), config.follows.get(Share.kind)):
        if series and series in prices:
            return [series]
    of_shares, of_funds = (price_names_in(portfolio[portfolio["kind"] == kind.kind]) for kind in (Share, Fund))
    held = of_shares or of_funds
    return held if len(held) == 1 else []


def backing_by_class(portfolio: pd.DataFrame, market: MarketState, series: str) -> pd.Series:
    """By class and largest first, the value in the home currency of the shares and funds that may back the policies.

    They are those that follow the policies' series, or all if none does. A strategic participation backs no policy.
    """
    held = with_all_columns(portfolio)
    held = held[held["kind"].isin([Share.kind, Fund.kind]) & (held["side"] == "asset") & (held["amount"] > 0)]
    held = held[~held["class"].isin(["strategic-1", "strategic-2"])]
    follows_series = Share.price_names(held) == series
    if follows_series.any():
        held = held[follows_series]
    values = held["amount"] * [float(exchange_rate(market, currency)) for currency in held["currency"]]
    classes = held["class"].where(held["class"].isin(SHARE_CLASSES), "type-2")
    return values.groupby(classes).sum().sort_values(ascending=False, kind="stable")

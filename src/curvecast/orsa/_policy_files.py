"""What a run's inputs need for the policies: their files, and the price series that they follow."""

from collections.abc import Collection
from datetime import date

import pandas as pd

from curvecast.errors import InputError
from curvecast.instruments import price_names_in
from curvecast.orsa._following import series_of
from curvecast.schemas import AS_OF_PLACEHOLDER, RunConfig
from curvecast.sources import Market, SourceFile, load_files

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

    It is the one that they name, or else that of type 1 shares under `follows`, or else the only one that the
    portfolio's shares follow.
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
    for series in (named, config.follows.get("type-1"), config.follows.get("share")):
        if series and series in prices:
            return [series]
    held = set(price_names_in(portfolio[portfolio["kind"] == "share"]))
    return list(held) if len(held) == 1 else []

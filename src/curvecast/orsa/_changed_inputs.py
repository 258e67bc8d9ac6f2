"""Whether a stored month still rests on what the files say about that month today."""

from datetime import date

import pandas as pd

from curvecast.errors import CurvecastError
from curvecast.orsa._files import Files, with_monthly_portfolios
from curvecast.orsa._inputs import Inputs, load_inputs
from curvecast.schemas import RunConfig
from curvecast.sources import Market, SourceFile
from curvecast.store import StoredRun

# `portfolio_date` is compared through the spreads that it gives.
_NO_EFFECT = ("store", "cache", "compute", "schedule", "as_of", "portfolio_date")


def changed_inputs(run: StoredRun, config: RunConfig, files: Files) -> list[str]:
    """In words, the inputs up to `config.as_of` that differ from the run's. Quotes added for later dates do not."""
    assert config.as_of is not None
    files = with_monthly_portfolios(config, files, config.as_of)
    stored_hashes = {(entry["role"], entry["sha256"]) for entry in run.manifest["inputs"]}
    hashes = {(role, file.sha256) for role, group in files.items() for file in group}
    stored_config = RunConfig.model_validate(run.manifest["config"])
    if hashes == stored_hashes and _market_value_date(stored_config) == _market_value_date(config):
        return []
    now = load_inputs(config, files)
    try:
        then = load_inputs(stored_config, archived_files(run))
    except CurvecastError:
        return ["the stored inputs, which can no longer be read"]
    differs = {
        "the quotes": not _same_quotes(then.market, now.market),
        "the portfolio or its spreads": not _same_positions(then.portfolio, now.portfolio),
        "last month's portfolio": _hashes(then.files, "previous_portfolio") != _hashes(now.files, "previous_portfolio"),
        "the model points": _hashes(then.files, "model_points") != _hashes(now.files, "model_points"),
        "the mortality table": _hashes(then.files, "mortality") != _hashes(now.files, "mortality"),
        "the proxy": _proxy_in_use(then) != _proxy_in_use(now),
        "the new business": _hashes(then.files, "new_business") != _hashes(now.files, "new_business"),
    }
    return [name for name, has_changed in differs.items() if has_changed]


def other_settings(run: StoredRun, config: RunConfig) -> list[str]:
    """The groups of settings that decide figures, and in which the run differs."""
    now = config.model_dump(mode="json")
    # Validated, so that a setting added since the run was stored has its default.
    stored = RunConfig.model_validate(run.manifest["config"]).model_dump(mode="json")
    return [key for key, value in stored.items() if key not in _NO_EFFECT and now[key] != value]


def own_portfolio(run: StoredRun, config: RunConfig, files: Files) -> Files | None:
    """Today's rates with the run's archived portfolio, if that was its month's own and has since been overwritten.

    A backfill must not put today's holdings in its place. Runs of a backfill have a `portfolio_date`, and are redone.
    """
    stored = run.manifest["config"]
    was_months_own = stored.get("portfolio") and not stored.get("portfolio_date")
    is_one_fixed_file = config.portfolio and "portfolio" in files
    if not (was_months_own and is_one_fixed_file):
        return None
    archived = archived_files(run)
    if _hashes(archived, "portfolio") == _hashes(files, "portfolio"):
        return None
    return {**archived, "market": files["market"]}


def archived_files(run: StoredRun) -> Files:
    """What the run read, by role, from the store's archive."""
    roles = dict.fromkeys(entry["role"] for entry in run.manifest["inputs"])
    return {role: [SourceFile(name, content) for name, content in run.inputs(role)] for role in roles}


def _market_value_date(config: RunConfig) -> date | None:
    return config.portfolio_date or config.as_of


def _same_quotes(then: Market, now: Market) -> bool:
    """Whether two markets hold the same quotes, whichever files hold them, and in whatever order."""
    return bool(_comparable_quotes(then).equals(_comparable_quotes(now))) and then.eiopa == now.eiopa


def _comparable_quotes(market: Market) -> pd.DataFrame:
    quotes = market.published.drop(columns="file")
    as_text = dict.fromkeys(quotes.select_dtypes("category"), str)
    return quotes.astype(as_text).sort_values(["known", "curve", "series"], ignore_index=True)


def _same_positions(then: pd.DataFrame, now: pd.DataFrame) -> bool:
    """Whichever files hold them."""
    return bool(then.drop(columns="file").equals(now.drop(columns="file")))


def _proxy_in_use(inputs: Inputs) -> bytes:
    """A design for a later month changes nothing."""
    return inputs.proxy.digest() if inputs.proxy else b""


def _hashes(files: Files, role: str) -> list[str]:
    return [file.sha256 for file in files.get(role, ())]

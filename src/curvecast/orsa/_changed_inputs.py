"""Whether a stored month still rests on what the files say about that month today."""

from curvecast.errors import CurvecastError
from curvecast.orsa._inputs import Files, Inputs, load_inputs, with_monthly_portfolios
from curvecast.schemas import RunConfig
from curvecast.sources import SourceFile
from curvecast.store import StoredRun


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
        "the quotes": not _same_quotes(then, now),
        "the portfolio or its spreads": not then.portfolio.equals(now.portfolio),
        "last month's portfolio": _previous_portfolio(then) != _previous_portfolio(now),
    }
    return [name for name, has_changed in differs.items() if has_changed]


def archived_files(run: StoredRun) -> Files:
    """What the run read, by role, from the store's archive."""
    roles = dict.fromkeys(entry["role"] for entry in run.manifest["inputs"])
    return {role: [SourceFile(name, content) for name, content in run.inputs(role)] for role in roles}


def _market_value_date(config: RunConfig) -> object:
    return config.portfolio_date or config.as_of


def _same_quotes(then: Inputs, now: Inputs) -> bool:
    """Whichever files hold them, and in whatever order."""
    tables = []
    for market in (then.market, now.market):
        quotes = market.published.drop(columns="file")
        quotes = quotes.astype(dict.fromkeys(quotes.select_dtypes("category"), str))
        tables.append(quotes.sort_values(["known", "curve", "series"], ignore_index=True))
    return bool(tables[0].equals(tables[1])) and then.market.eiopa == now.market.eiopa


def _previous_portfolio(inputs: Inputs) -> list[str]:
    return [file.sha256 for file in inputs.files.get("previous_portfolio", ())]

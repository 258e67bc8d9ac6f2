"""A configuration's files as bytes, by their role in a run."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date

import pandas as pd

from curvecast.errors import LateDataError
from curvecast.findings import Finding
from curvecast.orsa._arrival import last_month_end
from curvecast.orsa._policy_files import policy_files
from curvecast.orsa._proxy_files import proxy_files
from curvecast.sample import synthetic_market, synthetic_policies, synthetic_portfolio
from curvecast.schemas import AS_OF_PLACEHOLDER, Paths, RunConfig, is_monthly, paths_in
from curvecast.sources import SourceFile, check_holdings, holdings_for, market_files, portfolio_files, read_portfolio

Files = Mapping[str, Sequence[SourceFile]]  # by role: market, portfolio...


def gather_files(config: RunConfig, given: Files | None = None) -> Files:
    """Read or download everything once, apart from the roles whose files are `given`.

    Portfolios named by `{as_of}` wait for `load_inputs`, which knows the date.
    """
    files = dict(given or {})
    for role, paths in (("previous_portfolio", config.previous_portfolio), ("portfolio", config.portfolio)):
        if role not in files and paths and not is_monthly(paths):
            files[role] = portfolio_files(paths_in(paths), role)
    new_business = config.solvency.plan.new_business
    if "new_business" not in files and new_business and new_business.portfolio:
        files["new_business"] = portfolio_files(paths_in(new_business.portfolio), "solvency.plan.new_business")
    files = synthetic_policies(config) | files
    files |= policy_files(config, files)
    files |= proxy_files(config, files)
    if not config.portfolio:
        files["portfolio"] = [synthetic_portfolio(config)]
    if "market" not in files:
        files["market"] = synthetic_market(config) if config.market.synthetic else market_files(config.market)
    return _in_order(files)


def _in_order(files: Files) -> Files:
    """The order of the table `inputs`, whenever each file was read."""
    first = {role: files[role] for role in ("previous_portfolio", "market", "portfolio") if role in files}
    return first | dict(files)


def with_monthly_portfolios(config: RunConfig, files: Files, as_of: date) -> Files:
    """Add the portfolios named by `{as_of}`. An archive has them already, so nothing is looked up for it."""
    found = {**files, **policy_files(config, files, as_of)}
    last_month = last_month_end(as_of)
    if config.previous_portfolio and "previous_portfolio" not in files:
        found["previous_portfolio"] = _dated_files("previous_portfolio", config.previous_portfolio, last_month)
    if config.portfolio and "portfolio" not in files:
        found["portfolio"] = _dated_files("portfolio", config.portfolio, as_of)
        if "previous_portfolio" not in found:
            with suppress(LateDataError):  # there is no such file, as in the first month
                found["previous_portfolio"] = _dated_files("portfolio", config.portfolio, last_month)
    return _in_order(found)


def _dated_files(key: str, paths: Paths, day: date) -> list[SourceFile]:
    return portfolio_files([path.replace(AS_OF_PLACEHOLDER, str(day)) for path in paths_in(paths)], key)


def read_holdings(config: RunConfig, files: Files, role: str = "portfolio") -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """The portfolio in a role's files, each under its mapping. A mapping must be for this month's or last month's."""
    both_months = [*files["portfolio"], *files.get("previous_portfolio", ()), *files.get("new_business", ())]
    check_holdings(config.holdings, [file.name for file in both_months])
    mappings = holdings_for(config.holdings, [file.name for file in files[role]])
    return read_portfolio(files[role], config.market, mappings)

"""What the business plan buys and writes, read and checked with the other inputs."""

import pandas as pd

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.orsa._currencies import in_configured_currencies
from curvecast.orsa._files import Files, read_holdings
from curvecast.orsa._following import series_of, with_followed_series
from curvecast.orsa._idle_settings import overruled_findings
from curvecast.schemas import CENTRAL_PLAN, RunConfig
from curvecast.sources import Market
from curvecast.valuation.plan import PlanPortfolios, check_plan, mix_portfolio, new_business_portfolio


def load_planned(config: RunConfig, files: Files, market: Market) -> tuple[PlanPortfolios, tuple[Finding, ...]]:
    """The mix, tied to the series that it follows, and the new business, with the findings on its files."""
    check_plan(config.solvency)
    _check_stresses(config)
    from_file = None
    findings = tuple(overruled_findings(config))
    if files.get("new_business"):
        as_read, on_reading = read_holdings(config, files, "new_business")
        from_file, noted = in_configured_currencies(as_read, config, market)
        findings += (*on_reading, *noted)
    return PlanPortfolios(_mix(config, market), new_business_portfolio(config.solvency.plan, from_file)), findings


def strike_years(config: RunConfig) -> dict[str, int]:
    """By name, the year in which each stress strikes the plan. The plan's own list wins over a stress's `year`."""
    own_years = {name: stress.year for name, stress in config.stress.scenarios.items() if stress.year}
    return own_years | config.solvency.plan.stresses


def _mix(config: RunConfig, market: Market) -> pd.DataFrame | None:
    mix = mix_portfolio(config.solvency.plan)
    if mix is None:
        return None
    for number, purchase in enumerate(config.solvency.plan.mix, 1):
        quote = "spread" if purchase.kind == "bond" else "price"
        known = series_of(market, quote)
        if purchase.follows and purchase.follows not in known:
            raise InputError(
                f"solvency.plan.mix, part {number}: no file holds {quote}s named '{purchase.follows}'. They hold: "
                f"{', '.join(list(known)[:20]) or 'none'}."
            )
    return with_followed_series(mix, config.follows, market)


def _check_stresses(config: RunConfig) -> None:
    stress = config.stress
    named = [*stress.scenarios, *stress.shocks, *stress.episodes]
    for name, year in strike_years(config).items():
        if name not in named:
            remedy = f"Choose from {', '.join(named)}." if named else "Describe it under stress.scenarios."
            raise InputError(f"solvency.plan.stresses.{name}: no stress has that name. {remedy}")
        if name == CENTRAL_PLAN:
            raise InputError(f"stress '{name}': that is the name of the plan without a stress. Rename it.")
        if year > config.solvency.years:
            raise InputError(f"stress.scenarios.{name}.year: {year} is after the plan's end. Raise solvency.years.")

"""Released names of `curvecast.orsa`: the stages as they were called when each took a run's inputs or settings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from curvecast._parallel import ParallelMap, in_process
from curvecast._released import add_released_members, offer
from curvecast._released.valuation import Basis, Solvency
from curvecast.curves import Curve, Quotes
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.market import MarketState
from curvecast.models import Model
from curvecast.orsa import Inputs, Results, Valuation, _valuation, hull_white_model, hull_white_paths, market_states
from curvecast.orsa.stages._balance_sheet import balance_sheet_results
from curvecast.orsa.stages._movement import explain_change
from curvecast.orsa.stages._plan import assess_solvency
from curvecast.orsa.stages._rate_backtest import backtest_rates
from curvecast.orsa.stages._risk_neutral import check_martingales
from curvecast.orsa.stages._stage import configured_cache
from curvecast.orsa.stages._stresses import rank_stresses
from curvecast.orsa.stages._value_at_risk import simulate_losses
from curvecast.risk_neutral import HullWhitePaths, Paths
from curvecast.schemas import Horizon, RunConfig
from curvecast.sources import Market
from curvecast.valuation import BalanceSheet

__all__ = [
    "backtest_model",
    "describe_valuation",
    "movement_results",
    "risk_neutral_model",
    "risk_neutral_paths",
    "risk_neutral_results",
    "simulate_risk",
    "solvency_results",
    "stress_results",
    "valuation_bases",
    "value_inputs",
]

movement_results = explain_change


def valuation_bases(config: RunConfig, market: Market, as_of: date) -> tuple[dict[str, MarketState], Results]:
    states, assumed = market_states(config, market, as_of)
    return Basis.of_states(states), assumed


def value_inputs(inputs: Inputs) -> Valuation:
    """A run's portfolio on its valuation date's market."""
    valuation = _valuation.value_inputs(inputs)
    return replace(valuation, bases=Basis.of_states(valuation.bases))


def backtest_model(
    history: History, model: Model, horizons: Sequence[Horizon], config: RunConfig, spread: ParallelMap
) -> Results:
    return backtest_rates(history, model, horizons, config.backtest, config.seed, configured_cache(config), spread)


def describe_valuation(valuation: Valuation, inputs: Inputs) -> Results:
    return balance_sheet_results(valuation, inputs.history[0], inputs.config.curve)


def risk_neutral_model(config: RunConfig, curve: Curve, quotes: Quotes) -> tuple[HullWhitePaths, tuple[Finding, ...]]:
    return hull_white_model(curve, quotes, config.risk_neutral, config.curve)


def risk_neutral_paths(config: RunConfig, model: HullWhitePaths) -> Iterator[Paths]:
    return hull_white_paths(model, config.risk_neutral, config.seed)


def risk_neutral_results(config: RunConfig, valuation: Valuation) -> Results:
    return check_martingales(valuation.sheet.market, config.risk_neutral, config.curve, config.seed)


def simulate_risk(
    history: History,
    sheet: BalanceSheet,
    model: Model,
    horizons: Sequence[Horizon],
    config: RunConfig,
    spread: ParallelMap = in_process,
) -> Results:
    return simulate_losses(sheet.quick, history, model, horizons, config.paths, config.seed, spread)


def solvency_results(inputs: Inputs, history: History, valuation: Valuation) -> Results:
    config = inputs.config
    return assess_solvency(valuation, history, inputs.headline_model, config, inputs.planned)


def stress_results(inputs: Inputs, history: History, valuation: Valuation) -> Results:
    return rank_stresses(valuation, history, inputs.config.stress, inputs.market.currency, inputs.config.model_settings)


class _ValuationMembers:
    @property
    def solvency(self: Any) -> Solvency:
        return Solvency(self.sheet, self.bases, self.settings)


add_released_members(Valuation, _ValuationMembers)

offer(__name__)

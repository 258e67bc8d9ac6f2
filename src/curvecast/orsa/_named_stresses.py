"""The stresses that the user names, as scenarios: for the stress test, and for the plan."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from curvecast.errors import InputError, ModelError
from curvecast.history import History
from curvecast.market import MarketState, Scenario
from curvecast.orsa._valuation import Valuation
from curvecast.regulation import CapitalParameters, StandardFormula
from curvecast.schemas import CombinedStress, Episode, SolvencySettings, StressSettings
from curvecast.stress import curve_move, episode_change, replayed_scenario, typed_scenario


def stress_scenario(
    settings: CombinedStress,
    market: MarketState,
    history: History,
    episodes: Mapping[str, Episode] | None = None,
    parameters: CapitalParameters | None = None,
) -> Scenario:
    """One scenario: the episode of `episodes` that the stress starts from, if any, and then its typed moves.

    `parameters` bound the symmetric adjustment; by default they are those of the market's rules.

    Raises:
        InputError: For a name that the market does not hold.
        ModelError: If the history does not cover the episode.
    """
    typed = typed_scenario(
        settings, market, parameters or StandardFormula(market.rulebook, SolvencySettings()).parameters
    )
    if settings.episode is None:
        return typed
    if settings.episode not in (episodes or {}):
        raise InputError(f"episode: there is no '{settings.episode}'. Give its start and end under stress.episodes.")
    return episode_scenario((episodes or {})[settings.episode], market, history).then(typed)


def episode_scenario(episode: Episode, market: MarketState, history: History) -> Scenario:
    """One scenario, in which all the history's risk factors move as they did between two dates."""
    alive = history.until(history.dates[-1])
    try:
        changes = episode_change(alive, episode.start, episode.end)
    except InputError as failure:
        raise ModelError(str(failure)) from None
    return replayed_scenario(changes[np.newaxis], alive, market)


def named_scenarios(valuation: Valuation, history: History, settings: StressSettings) -> dict[str, Scenario]:
    """By name, each of `stress.episodes`, `stress.shocks` and `stress.scenarios` as one scenario.

    One whose episode the history does not cover is left out; the stress test has a warning for it. Of a shock and an
    episode of the same name, it is the shock.
    """
    market = valuation.sheet.market
    scenarios = {}
    for name, episode in settings.episodes.items():
        with suppress(ModelError):
            scenarios[name] = episode_scenario(episode, market, history)
    for name, shock in settings.shocks.items():
        scenarios[name] = Scenario(other_curves=curve_move(shock))
    for name in settings.scenarios:
        with suppress(ModelError):
            scenarios[name] = configured_scenario(name, valuation, history, settings)
    return scenarios


def configured_scenario(name: str, valuation: Valuation, history: History, settings: StressSettings) -> Scenario:
    """One of `stress.scenarios`, as `stress_scenario` gives it. An error names its place in the configuration."""
    market = valuation.sheet.market
    parameters = StandardFormula(market.rulebook, valuation.settings).parameters
    try:
        return stress_scenario(settings.scenarios[name], market, history, settings.episodes, parameters)
    except InputError as failure:
        raise InputError(f"stress.scenarios.{name}.{failure}") from None

"""Stresses: shapes of the curve, episodes of the history, combined moves, and the reverse search."""

from curvecast.stress._basel import basel_shocks
from curvecast.stress._combined import curve_move, replayed_scenario, typed_scenario
from curvecast.stress._components import Decomposition, decompose
from curvecast.stress._historical import episode_change, worst_episodes
from curvecast.stress._jade import jade
from curvecast.stress._reverse import likeliest_move
from curvecast.stress._spreads import spread_keys_by_grade

__all__ = [
    "Decomposition",
    "basel_shocks",
    "curve_move",
    "decompose",
    "episode_change",
    "jade",
    "likeliest_move",
    "replayed_scenario",
    "spread_keys_by_grade",
    "typed_scenario",
    "worst_episodes",
]

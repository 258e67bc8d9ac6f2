"""Stress scenarios. Each is a row of changes in continuous zero rates, in a table whose columns are tenors."""

from curvecast.stress._basel import basel_shocks
from curvecast.stress._components import Decomposition, decompose
from curvecast.stress._historical import episode_change, worst_episodes
from curvecast.stress._jade import jade
from curvecast.stress._reverse import likeliest_move

__all__ = ["Decomposition", "basel_shocks", "decompose", "episode_change", "jade", "likeliest_move", "worst_episodes"]

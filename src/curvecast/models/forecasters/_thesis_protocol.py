"""The thesis's own way to choose settings, for comparison with its tables."""

import numpy as np
import pandas as pd

from curvecast.errors import ModelError
from curvecast.history import History, as_full_history
from curvecast.models.forecasters._process_model import ProcessModel


def thesis_protocol(model: ProcessModel, history: History, steps: int) -> pd.DataFrame:
    """Each candidate's RMSE on every rolling window, best first.

    The best row is OPTIMISTIC: it is chosen on the very windows that score it, as in the thesis.
    """
    history = as_full_history(history, "thesis_protocol")
    candidates = model.candidates()
    origins = range((model.window or 36) - 1, len(history) - steps)
    if not origins:
        raise ModelError(f"{len(history)} observations hold no window with {steps} steps after it. Shorten either.")
    errors = model.window_errors(history, origins, steps, candidates)
    changes = [history.values[row + 1 : row + 1 + steps] - history.values[row] for row in origins]
    walk = np.mean([np.sqrt((change**2).mean()) for change in changes])
    table = pd.DataFrame(candidates, index=range(len(candidates))).assign(
        windows=len(origins),
        optimistic_rmse=errors.mean(axis=0),
        median=np.median(errors, axis=0),
        worst=errors.max(axis=0),
        random_walk=walk,
    )
    return table.sort_values("optimistic_rmse", kind="stable", ignore_index=True)

"""The history and its factors, as tables."""

import numpy as np
import pandas as pd

from curvecast.backtest import change_statistics
from curvecast.errors import ModelError
from curvecast.factors import nelson_siegel_factors, principal_components
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.orsa._results import Results


def describe_history(history: History) -> Results:
    """Month-end rates, their Nelson-Siegel factors, and the principal components of their changes."""
    monthly = history.sampled("m") if history.supports("m") else history
    tables = {"history": monthly.to_frame().reset_index()}
    changes = pd.DataFrame(np.where(history.quoted, history.states, np.nan), columns=history.names).diff()
    changes.loc[history.after_hole] = np.nan
    tables["change_statistics"] = change_statistics(changes)
    if not history.curves:
        return Results(tables)
    curve = monthly.until(history.dates[-1])
    curve = curve.select(curve.columns_of(history.discount_curve))
    steps = np.diff(curve.spliced().states, axis=0)
    if len(steps) > 1:
        components = principal_components(steps)
        loadings = pd.DataFrame(components.loadings, columns=components.names)
        tables["component_loadings"] = pd.concat([curve.labels(), loadings], axis=1)
        tables["components"] = pd.DataFrame(
            {
                "component": components.names,
                "variance_share": components.variance_shares,
                "deviation": components.scores.std(axis=0),
            }
        )
    try:
        factors = nelson_siegel_factors(curve)
    except ModelError as failure:
        return Results(tables, (Finding("note", "no factors", "nelson-siegel", str(failure)),))
    scores = pd.DataFrame(factors.scores, pd.DatetimeIndex(curve.dates, name="date"), factors.names)
    tables["factors"] = scores.assign(fit_error=np.sqrt((factors.residuals**2).mean(axis=1))).reset_index()
    return Results(tables)

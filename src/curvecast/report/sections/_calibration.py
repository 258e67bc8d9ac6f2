"""How far the forecasters' intervals were widened, and on what evidence."""

import pandas as pd

from curvecast.report.render._blocks import Section
from curvecast.report.render._formats import horizon_words
from curvecast.report.render._tables import table
from curvecast.results import RunView, where
from curvecast.schemas.results import MODEL_CALIBRATION

_TITLE = "Calibration of the forecasters"
_METHOD = (
    "These models' own intervals leave out the error of the model itself. So each made its earlier forecasts again, "
    "from what was known then, and its scenarios are stretched from the point forecast until 95% of those outcomes "
    "would have been inside its 95% interval, and today's interval holds as many of those errors. They are never "
    "narrowed. The stretch is an estimate, and differs from scenario to scenario: the more so, the fewer the "
    "independent outcomes."
)
_HEADINGS = {
    "model": "Model",
    "horizon": "Horizon",
    "series": "Series",
    "earlier_forecasts": "Earlier forecasts",
    "independent_outcomes": "Independent outcomes",
    "share_outside_95": "Outside the 95% interval",
    "stretch": "Stretch",
}


def calibration_section(results: RunView) -> Section:
    rows = results.calibration.at_horizons() if results.has(MODEL_CALIBRATION) else pd.DataFrame()
    if rows.empty:
        return Section(_TITLE)
    stretches = table("Earlier intervals, and the stretch that they call for", rows, MODEL_CALIBRATION, _HEADINGS)
    warnings = [
        f"{row.model} has no earlier forecast of {row.series} over {horizon_words(row.horizon)} whose outcome is "
        "known, so its interval there is untested. Give it a longer history."
        for row in where(rows, earlier_forecasts=0).itertuples()
    ]
    return Section(_TITLE, [_METHOD, stretches, *warnings])

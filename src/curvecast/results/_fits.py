"""Figures from fits to the history: principal components, and the models' own tables."""

import pandas as pd

from curvecast.results._keyed import TableView
from curvecast.schemas.results import COMPONENTS, MODEL_CALIBRATION


class ComponentsView(TableView):
    """The principal components of monthly changes in rates."""

    DECLARED = COMPONENTS

    def typical_move(self, component: str, loadings: pd.DataFrame) -> pd.Series:
        """Each rate's change, in decimals, when a component moves by one standard deviation."""
        return self.at(component)["deviation"] * loadings[component]


class CalibrationView(TableView):
    """How far the forecasters' intervals are widened, at each step."""

    DECLARED = MODEL_CALIBRATION

    def at_horizons(self) -> pd.DataFrame:
        """The rows of each model's last step to each horizon."""
        last_step = self.rows.groupby(["model", "horizon"])["step"].transform("max")
        return self.rows[self.rows["step"] == last_step]


def error_band(estimates: pd.Series, standard_errors: pd.Series) -> tuple[pd.Series, pd.Series]:
    """One standard error below each estimate, and one above."""
    return estimates - standard_errors, estimates + standard_errors

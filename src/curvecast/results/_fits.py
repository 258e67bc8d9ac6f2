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
        """The rows of each model's last step to each horizon.

        A user's model may give a table of this name with other columns. Its rows are left out.
        """
        columns = list(self.DECLARED.columns)
        rows = self.rows.reindex(columns=columns).dropna(subset=["step", "stretch"])
        last_step = rows.groupby(["model", "horizon"])["step"].transform("max")
        return rows[rows["step"] == last_step]


def error_band(estimates: pd.Series, standard_errors: pd.Series) -> tuple[pd.Series, pd.Series]:
    """One standard error below each estimate, and one above."""
    return estimates - standard_errors, estimates + standard_errors

"""Figures from the stresses."""

import pandas as pd

from curvecast.results._keyed import TableView
from curvecast.schemas.results import STRESSES, StressMethod

_CHOSEN_BY_THE_FIRM = (StressMethod.OWN, StressMethod.COMBINED, StressMethod.EPISODE, StressMethod.CONDITIONAL)


class StressesView(TableView):
    """Solvency after each stress."""

    DECLARED = STRESSES

    def ranked(self) -> pd.DataFrame:
        """All stresses, the largest loss first."""
        return self.rows.sort_values("rank")

    def with_a_computed_loss(self) -> "StressesView":
        """Without those that have no figures, and without reverse stresses, which lose what they were asked to."""
        is_kept = (self.rows["method"] != StressMethod.REVERSE) & self.rows["loss"].notna()
        return self.of(self.rows[is_kept])

    @property
    def worst(self) -> pd.Series:
        """The row of the stress that loses most."""
        return self.where(rank=self.rows["rank"].min()).squeeze(axis="index")

    def worst_of_each_method(self, count: int = 1) -> pd.DataFrame:
        """So many of each method, the largest loss first."""
        return self.ranked().groupby("method").head(count)

    def worth_a_closer_look(self) -> pd.DataFrame:
        """The firm's combined stresses and episodes, and the worst past episode; the largest loss first."""
        ranked = self.ranked()
        worst_past = ranked[ranked["method"] == StressMethod.HISTORICAL].head(1)
        is_named = ranked["method"].isin([StressMethod.COMBINED, StressMethod.EPISODE])
        return ranked[is_named | ranked["rank"].isin(worst_past["rank"])]

    def worst_and_the_firms_own(self, count: int) -> pd.DataFrame:
        """So many of each method and all that the firm defined itself, the largest loss first."""
        ranked = self.ranked()
        is_among_worst = ranked["rank"].isin(self.worst_of_each_method(count)["rank"])
        return ranked[is_among_worst | ranked["method"].isin(_CHOSEN_BY_THE_FIRM)]

"""Figures from the stresses."""

import pandas as pd

from curvecast.results._keyed import TableView
from curvecast.schemas.results import RATE_PROFILE, STRESSES, StressMethod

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

    def worst_of_each_kind(self, count: int) -> pd.DataFrame:
        """At most so many, the largest loss first, and always the one that leaves the lowest ratio.

        They are chosen from all that the firm defined itself and the worst of each other method. The two methods
        of components count as one, since their worst moves are much alike.
        """
        ranked = self.ranked()
        kind = ranked["method"].replace(StressMethod.ICA.value, StressMethod.PCA.value)
        candidates = ranked[~kind.duplicated() | kind.isin(_CHOSEN_BY_THE_FIRM)]
        lowest = ranked.nsmallest(1, "solvency_ratio")
        return pd.concat([lowest, candidates]).drop_duplicates("rank").head(count).sort_values("rank")

    def below(self, ratio: float) -> pd.DataFrame:
        """The stresses that leave the solvency ratio under a level, the lowest ratio first."""
        return self.rows[self.rows["solvency_ratio"] < ratio].sort_values(["solvency_ratio", "rank"])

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


class RateProfileView(TableView):
    """Own funds after each parallel move of rates. Its figures leave out the moves that have no value."""

    DECLARED = RATE_PROFILE

    @property
    def has_books(self) -> bool:
        """Whether some liabilities react to the market."""
        return "reaction" in self.rows

    @property
    def ends(self) -> pd.DataFrame:
        """The rows of the largest fall and of the largest rise."""
        return pd.concat(side.tail(1) for side in self._sides)

    @property
    def lowest(self) -> pd.Series:
        """The row with the least own funds."""
        return self.rows.loc[self.rows["own_funds"].idxmin()]

    @property
    def exhausting_moves(self) -> list[float]:
        """The smallest fall and the smallest rise, if any, that use up the own funds that there are today."""
        if self.at(0.0)["own_funds"] <= 0:
            return []
        return [move for side in self._sides for move in side.loc[side["own_funds"] <= 0, "move"].head(1)]

    @property
    def costliest_reactions(self) -> pd.DataFrame:
        """The rows of the fall and of the rise, if any, at which the books cost most beyond fixed payments."""
        return pd.concat(side[side["reaction"] < 0].nsmallest(1, "reaction") for side in self._sides)

    @property
    def _sides(self) -> list[pd.DataFrame]:
        """The falls and the rises, each from the smallest on."""
        valued = self.rows.dropna(subset="own_funds").sort_values("move", key=abs)
        return [valued[valued["move"] < 0], valued[valued["move"] > 0]]

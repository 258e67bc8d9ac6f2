"""Filtered historical simulation on a GARCH filter that is boosted by functional gradient descent."""

import pkgutil
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd
import yaml
from pydantic import Field, model_validator

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.models.filtered.fgd._descent import Descent, Sample, Term, VarianceStep
from curvecast.models.filtered.fgd._learners import Learner, regressor_learner, split_features, tree_learner
from curvecast.models.filtered.garch._ccc_garch import CccGarch
from curvecast.models.filtered.garch._fitted_filter import FittedFilter
from curvecast.schemas import Unit

_PREDICTORS = {"yield": ("level",), "equity": ("change",), "combined": ("level", "change")}


@dataclass(frozen=True, eq=False)
class Boosted:
    """The steps that the descent took, as a correction of the GARCH filter's mean and variance."""

    predictors: tuple[str, ...]
    lags: int
    terms: tuple[Term, ...] = ()

    def features(self, levels: Floats) -> Floats:
        """From (lags + 1, cases, series) levels: by predictor, then lag, then series."""
        columns = [
            levels[-lag] - levels[-lag - 1] if kind == "change" else levels[-lag]
            for kind in self.predictors
            for lag in range(1, self.lags + 1)
        ]
        return np.hstack(columns)

    def __call__(self, levels: Floats, variance: Floats) -> tuple[Floats, Floats]:
        features = self.features(levels)
        drift = np.zeros_like(variance)
        variance = variance.copy()
        for term in self.terms:
            term.apply(features, drift, variance)
        return drift, variance

    def drivers(self, names: tuple[str, ...]) -> pd.DataFrame:
        """Which lagged series the steps split on, with their share of each step's gain."""
        labels = [
            f"{name} {kind}, lag {lag + 1}" for kind in self.predictors for lag in range(self.lags) for name in names
        ]
        gains: dict[tuple[str, str, str], list[float]] = {}
        for term in self.terms:
            split_on = split_features(term.fit) if isinstance(term.fit, np.ndarray) else []
            used = [labels[feature] for feature in split_on] or ["no single one"]
            moment = "mean" if term.target == "mean" else "variance"
            for label in used:
                gains.setdefault((names[term.column], moment, label), []).append(term.gain / len(used))
        totals = pd.DataFrame(
            [(*key, len(gains[key]), sum(gains[key])) for key in sorted(gains)]
            or [("all", "none", "cross-validation chose no steps", 0, 0.0)],
            columns=["series", "moment", "driver", "splits", "likelihood_gain"],
        )
        return totals.sort_values("likelihood_gain", ascending=False, kind="stable")


class Fgd(CccGarch):
    """GARCH whose means and variances are corrected by small regression trees on all the series' past.

    It is Audrino and Trojani's functional gradient descent, started from `CccGarch`. Unless `steps` is given, the
    number of trees is the one that, learnt on the first 70% of the window, best explains the rest.
    """

    name: ClassVar[str] = "fgd"
    units: ClassVar[tuple[Unit, ...]] = ("d", "w")

    form: Literal["yield", "equity", "combined"] | None = Field(
        None,
        description=(
            "What is boosted: the mean and variance of levels (`yield`), the variance of returns (`equity`), "
            "or both (`combined`). By default the data decides."
        ),
    )
    variance_step: VarianceStep = Field(
        "log",
        description=(
            "How a boosting step changes the variance: on its `log`, or as in the papers, `non-negative` or `signed`."
        ),
    )
    lags: int = Field(2, ge=1, le=10)
    leaves: int = Field(3, ge=2, le=16)
    smallest_leaf: int = Field(40, ge=1, description="The least number of dates in a leaf.")
    shrinkage: float = Field(0.5, gt=0, le=1)
    steps: int | None = Field(
        None,
        ge=0,
        description=(
            "The number of boosting steps. By default it is the one with which the first 70% of the window "
            "predicts the rest best."
        ),
    )
    most_steps: int = Field(100, ge=1)
    patience: int = Field(
        20,
        ge=1,
        description="The number of steps without a gain on the last 30% of the window after which the search ends.",
    )
    learner: str | None = Field(
        None, description="A scikit-learn regressor to use instead of the trees, such as `sklearn.svm.SVR`."
    )
    learner_settings: dict[str, Any] = {}  # noqa: RUF012

    @model_validator(mode="after")
    def _learner_exists(self) -> "Fgd":
        if self.learner:
            self._regressor()
        return self

    def fit(self, history: History) -> FittedFilter:
        start = super().fit(history)
        form = self.form or _usual_form(history)
        boosted = Boosted(_PREDICTORS[form], self.lags)
        sample = self._sample(history, start, boosted)
        descent = Descent(
            learner=self._learner(),
            boost_mean=form != "equity",
            variance_step=self.variance_step,
            shrinkage=self.shrinkage,
            freedom=float(np.median(start.garch.freedom)),
        )
        count = descent.best_count(sample, self.most_steps, self.patience) if self.steps is None else self.steps
        boosted = replace(boosted, terms=tuple(islice(descent.terms(sample), count)))
        start = replace(start, tables={"fgd_drivers": boosted.drivers(start.names)})
        return replace(start, correction=boosted, shocks=self.pool(sample.shocks)) if boosted.terms else start

    def _sample(self, history: History, start: FittedFilter, boosted: Boosted) -> Sample:
        """What the GARCH filter leaves to explain on each date, beside what was known the day before."""
        levels = self.recent(history).states @ start.encode
        residuals, variances = start.garch.filter(np.diff(levels, axis=0))
        cases = len(levels) - self.lags - 1
        past = np.array([levels[lag : cases + lag] for lag in range(self.lags + 1)])
        # Rounding makes equal quotes equal features, whatever their unit.
        return Sample(boosted.features(past).round(8), residuals[self.lags :], variances[self.lags : -1])

    def _learner(self) -> Learner:
        return regressor_learner(self._regressor()) if self.learner else tree_learner(self.leaves, self.smallest_leaf)

    def _regressor(self) -> Any:
        from sklearn.base import BaseEstimator, RegressorMixin

        try:
            kind = pkgutil.resolve_name(self.learner or "")
            if not (issubclass(kind, BaseEstimator) and issubclass(kind, RegressorMixin)):
                raise TypeError("it is no scikit-learn regressor")
            settings = {
                key: yaml.safe_load(value) if isinstance(value, str) else value
                for key, value in self.learner_settings.items()
            }
            regressor = kind(**settings)
        except (ImportError, AttributeError, TypeError) as failure:
            raise ValueError(
                f"the learner {self.learner} cannot be built ({failure}). Name one like sklearn.svm.SVR"
            ) from None
        is_unseeded = regressor.get_params().get("random_state", 0) is None
        return regressor.set_params(random_state=0) if is_unseeded else regressor


def _usual_form(history: History) -> str:
    if history.is_price.all():
        return "equity"
    return "combined" if history.is_price.any() else "yield"

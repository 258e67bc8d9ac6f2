"""Forecasting models behind one interface, and their registry.

Import a model's class from here, as in `from curvecast.models import DnsAr`, or ask `create_model` for it by name.
Either way its module is loaded on first use, so a run pays only for the models that it uses.
"""

from typing import TYPE_CHECKING

from curvecast.models.core._checked_forecasts import (
    QUANTILES,
    checked_draws,
    checked_mean,
    path_chunks,
    sorted_quantiles,
)
from curvecast.models.core._forecaster import Forecaster, random_stream, ready_history
from curvecast.models.core._interface import FittedModel, Model
from curvecast.models.core._registry import NAIVE, create_model, create_models, model_names
from curvecast.models.core._registry import built_in_class as _built_in_class
from curvecast.models.forecasters._process_model import ProcessModel
from curvecast.models.forecasters._thesis_protocol import thesis_protocol
from curvecast.models.forecasters.bayesian._minimum import Minimum, bayesian_minimum
from curvecast.models.forecasters.bayesian._regression import BayesianRegression, bayesian_regression
from curvecast.models.hjm._on_forwards import OnForwards, forward_history

if TYPE_CHECKING:
    from curvecast.models.baselines._historical import Historical
    from curvecast.models.baselines._random_walk import RandomWalk
    from curvecast.models.baselines._riskmetrics import RiskMetrics
    from curvecast.models.filtered._ewma_fhs import EwmaFilteredSimulation
    from curvecast.models.filtered.fgd._fgd import Fgd
    from curvecast.models.filtered.garch._ccc_garch import CccGarch, FactorGarch
    from curvecast.models.forecasters.classical._dns_ar import DnsAr
    from curvecast.models.forecasters.classical._factor_models import DnsArima, DnsEts, DnsVar, Fpca
    from curvecast.models.forecasters.krls._krls import DnsKrls, Krls
    from curvecast.models.forecasters.rvfl._ensembles import RvflBagging, RvflBoosting, RvflStacking
    from curvecast.models.forecasters.rvfl._rvfl import BayesianRvfl, DnsRvfl, Rvfl
    from curvecast.models.hjm._hjm import Hjm
    from curvecast.models.recommended._recommended import Recommended
else:

    def __getattr__(name: str) -> type[Model]:
        kind = _built_in_class(name)
        if kind is None:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return kind


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


__all__ = [
    "NAIVE",
    "QUANTILES",
    "BayesianRegression",
    "BayesianRvfl",
    "CccGarch",
    "DnsAr",
    "DnsArima",
    "DnsEts",
    "DnsKrls",
    "DnsRvfl",
    "DnsVar",
    "EwmaFilteredSimulation",
    "FactorGarch",
    "Fgd",
    "FittedModel",
    "Forecaster",
    "Fpca",
    "Historical",
    "Hjm",
    "Krls",
    "Minimum",
    "Model",
    "OnForwards",
    "ProcessModel",
    "RandomWalk",
    "Recommended",
    "RiskMetrics",
    "Rvfl",
    "RvflBagging",
    "RvflBoosting",
    "RvflStacking",
    "bayesian_minimum",
    "bayesian_regression",
    "checked_draws",
    "checked_mean",
    "create_model",
    "create_models",
    "forward_history",
    "model_names",
    "path_chunks",
    "random_stream",
    "ready_history",
    "sorted_quantiles",
    "thesis_protocol",
]

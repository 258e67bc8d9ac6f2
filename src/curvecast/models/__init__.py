"""Forecasting models behind one interface, and their registry."""

from curvecast.models._bayesian_minimum import Minimum, bayesian_minimum
from curvecast.models._bayesian_regression import BayesianRegression, bayesian_regression
from curvecast.models._forecast import (
    QUANTILES,
    Forecaster,
    checked_draws,
    checked_mean,
    path_chunks,
    random_stream,
    ready_history,
    sorted_quantiles,
)
from curvecast.models._forecaster import ProcessModel, thesis_protocol
from curvecast.models._interface import FittedModel, Model
from curvecast.models._on_forwards import OnForwards, forward_history
from curvecast.models._registry import NAIVE, check_curve_names, create_model, create_models, model_names

__all__ = [
    "NAIVE",
    "QUANTILES",
    "BayesianRegression",
    "FittedModel",
    "Forecaster",
    "Minimum",
    "Model",
    "OnForwards",
    "ProcessModel",
    "bayesian_minimum",
    "bayesian_regression",
    "check_curve_names",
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

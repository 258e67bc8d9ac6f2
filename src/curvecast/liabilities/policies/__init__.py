"""A small model of savings policies, valued from model points on risk-neutral paths."""

from curvecast.liabilities.policies._book import PolicyBook
from curvecast.liabilities.policies._controls import standard_error
from curvecast.liabilities.policies._fitted import FittedPolicies
from curvecast.liabilities.policies._life_shocks import LifeShocks
from curvecast.liabilities.policies._model import Drivers, PolicyModel
from curvecast.liabilities.policies._model_points import ModelPoints, Product
from curvecast.liabilities.policies._today import ProductTotals

__all__ = [
    "Drivers",
    "FittedPolicies",
    "LifeShocks",
    "ModelPoints",
    "PolicyBook",
    "PolicyModel",
    "Product",
    "ProductTotals",
    "standard_error",
]

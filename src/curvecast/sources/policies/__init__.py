"""Model points and mortality tables, from CSV or Excel."""

from curvecast.sources.policies._model_points import read_model_points
from curvecast.sources.policies._mortality import read_mortality, with_mortality

__all__ = ["read_model_points", "read_mortality", "with_mortality"]

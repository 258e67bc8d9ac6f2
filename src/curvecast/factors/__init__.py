"""A curve history as a few factors: Nelson-Siegel and principal components."""

from curvecast.factors._factors import Factors, nelson_siegel_factors, principal_components

__all__ = ["Factors", "nelson_siegel_factors", "principal_components"]

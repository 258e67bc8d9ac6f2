"""The interest-rate engine for an insurer's Own Risk and Solvency Assessment.

Rates are decimals and tenors are years throughout. Import from the subpackages: this module
loads nothing, so that the command line starts at once.
"""

__version__ = "0.1.0"
__all__ = ["__version__"]

"""Liabilities that react to the market: a proxy of the firm's own model, and a built-in model of policies."""

from curvecast.liabilities._base import ExpectedPayments, LifeLosses, ReactingLiability

__all__ = ["ExpectedPayments", "LifeLosses", "ReactingLiability"]

"""Prefect flows. Importing them starts nothing."""

from curvecast.flows._backtest import backtest
from curvecast.flows._orsa import orsa
from curvecast.flows._server import prefect_server

__all__ = ["backtest", "orsa", "prefect_server"]

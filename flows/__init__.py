"""Prefect flows. Importing them starts nothing."""

from curvecast.flows._backfill import Backfill, backfill
from curvecast.flows._backtest import backtest
from curvecast.flows._deployments import deployments, serve_deployments
from curvecast.flows._orsa import orsa
from curvecast.flows._server import prefect_server

__all__ = ["Backfill", "backfill", "backtest", "deployments", "orsa", "prefect_server", "serve_deployments"]

"""Known series codes, and what their publishers and vendors say they are."""

from curvecast.sources.catalogue._codes import BUND, FED_FITTED, TREASURY, exchange_rate, look_up, svensson
from curvecast.sources.catalogue._meaning import Meaning
from curvecast.sources.catalogue._vendors import VENDORS

__all__ = ["BUND", "FED_FITTED", "TREASURY", "VENDORS", "Meaning", "exchange_rate", "look_up", "svensson"]

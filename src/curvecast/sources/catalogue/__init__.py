"""Known series codes, and what their publishers and vendors say they are."""

from curvecast.sources.catalogue._codes import BUND, TREASURY, Meaning, exchange_rate, look_up, svensson

__all__ = ["BUND", "TREASURY", "Meaning", "exchange_rate", "look_up", "svensson"]

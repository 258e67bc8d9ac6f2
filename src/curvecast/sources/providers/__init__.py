"""Downloads from FRED, the Bundesbank and the ECB, each checked and archived as it came."""

from curvecast.sources.providers._download import download_files

__all__ = ["download_files"]

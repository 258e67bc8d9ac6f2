"""Markets from the small rate files under cases/files, and what tests ask of them."""

from pathlib import Path

from curvecast.schemas import MarketSettings
from curvecast.sources import SourceFile, read_market

FILES = Path(__file__).parent / "cases" / "files"


def case(name, **settings):
    return read_market(MarketSettings(inputs=[str(FILES / name)], **settings))


def files_market(texts, as_of=None, **settings):
    return read_market(
        MarketSettings(**settings), as_of, [SourceFile(name, text.encode()) for name, text in texts.items()]
    )


def curves(market):
    points = market.quotes[market.quotes["curve"] != ""]
    return {name: sorted(set(rows["tenor"].round(9))) for name, rows in points.groupby("curve", observed=True)}


def last_rates(market):
    """By tenor, the rates of the last date."""
    return market.quotes.groupby("tenor")["value"].last().to_dict()


def messages(market, severity):
    return " ".join(finding.message for finding in market.findings if finding.severity == severity)

"""Whether a provider's reply is the whole series that was asked for."""

from curvecast.errors import InputError
from curvecast.schemas import MarketSettings
from curvecast.sources.formats import (
    ROWS_COMPARED,
    Sheet,
    SourceFile,
    ends_in_whole_number,
    read_sheets,
    text_of,
    unpack,
)
from curvecast.sources.layout import Column, Reading, locate
from curvecast.sources.providers._http import BrokenReplyError


def reply_columns(reply: SourceFile, settings: MarketSettings) -> list[Column]:
    """The reply's series, read as a run would read them, or a `BrokenReplyError`."""
    reading = Reading(settings.model_copy(update={"series": {}}))  # one that the run ignores must be sound too
    columns: list[Column] = []
    try:
        for member in unpack(reply):
            for sheet in read_sheets(member, []):
                if sheet.rows:
                    _check_end(member, sheet)
                    columns += locate(sheet, reading) or []
    except InputError as failure:
        cause = str(failure).partition(". ")[0]  # the remedy after it is for a file of one's own
        raise BrokenReplyError(cause) from None
    if not columns:
        raise BrokenReplyError("it holds no table")
    return columns


def check_reply(reply: SourceFile, settings: MarketSettings, place: str, key: str) -> None:
    """Raise unless the reply holds values of `key`: FRED's id, or an SDMX key without its flow."""
    columns = reply_columns(reply, settings)
    asked = [column for column in columns if _answers(column.code, key)]
    if not asked:
        raise InputError(f"{place}: the reply does not name the series, but {columns[0].code[:80]}. Check its id.")
    if not any(len(column.values) for column in asked):
        raise BrokenReplyError("it holds no values")


def _check_end(member: SourceFile, sheet: Sheet) -> None:
    """Refuse a reply that may be cut off. Providers end their last line, so here a doubt counts against it."""
    if not sheet.separator or member.content.rstrip(b"\0").endswith((b"\n", b"\r")):
        return
    if not ends_in_whole_number([[text_of(cell) for cell in row] for row in sheet.rows[-ROWS_COMPARED:]]):
        raise BrokenReplyError("it is cut off in its last line")


def _answers(code: str, key: str) -> bool:
    """Whether a series' code is one that `key` asks for. The code may begin with a flow.

    In an SDMX key an empty dimension stands for any value, and + joins several.
    """
    if key.lower() == "all":
        return True
    wanted = key.upper().split(".")
    given = code.upper().split(".")
    return any(
        len(dimensions) >= len(wanted)
        and all(not choice or value in choice.split("+") for choice, value in zip(wanted, dimensions, strict=False))
        for dimensions in (given, given[1:])
    )

"""Text in any usual encoding and with any usual separator, as cells."""

import codecs
import csv
import io
import re
import statistics
from collections.abc import Iterator

from curvecast.errors import InputError, LateDataError
from curvecast.findings import Finding
from curvecast.sources.formats._cut_off import ROWS_COMPARED, sign_of_cut
from curvecast.sources.formats._dates import is_date
from curvecast.sources.formats._files import SourceFile, check_cells, check_rows
from curvecast.sources.formats._numbers import is_missing, is_number
from curvecast.sources.formats._sheet import Cell, Sheet, text_of

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ALIGNED = r" {2,}"
_SPACED = r" +"
_SEPARATORS = ("\t", ";", ",", "|", _ALIGNED, _SPACED)  # on a tie, the first
_SAMPLE_LINES = 150


def decode(file: SourceFile, findings: list[Finding]) -> str:
    """The text, with Unix line ends and without invisible characters."""
    encoding = _unicode_encoding(file.content)
    try:
        text = file.content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise _not_text(file) from None
        text = _legacy(file, findings)
    text = text.rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise _not_text(file)
    if text.isascii():
        return text
    return re.sub("[\ufeff\u200b\u200e\u200f\u2060]", "", text).replace("\xa0", " ")


def _not_text(file: SourceFile) -> InputError:
    return InputError(f"{file.name}: it is not text, a workbook or Parquet. Save it as CSV or .xlsx.")


def _unicode_encoding(content: bytes) -> str:
    """The encoding to try first. Without a byte-order mark, UTF-16 shows by the zero in every other byte."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:400]
    if start.count(0) <= len(start) / 3:
        return "utf-8"
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _legacy(file: SourceFile, findings: list[Finding]) -> str:
    """The text of a file in a code page from before Unicode, with a warning."""
    from charset_normalizer import from_bytes

    # Short tables give a detector little to go on, so Windows' western code page goes first.
    western = from_bytes(file.content, cp_isolation=["cp1252"], threshold=0.5).best()
    match = western or from_bytes(file.content).best()
    encoding = match.encoding if match else "latin-1"
    message = f"it is not UTF-8, and is read as {encoding}. If names look wrong, save it as UTF-8."
    findings.append(Finding("warning", "encoding", file.name, message))
    return file.content.decode(encoding, errors="replace")


def split_text(name: str, text: str) -> Sheet:
    """Delimited text as a sheet. A first line such as Excel's `sep=;` names the separator."""
    if declared := re.match(r'"?sep=(.)"?[;,]*\n', text):
        separator = declared[1]
        text = text[declared.end() - 1 :]  # its line break stays, so that rows keep their numbers
    else:
        separator = likely_separator(text)
    line_count = text.count("\n")
    separator_count = text.count(separator if len(separator) == 1 else " ") // len(separator)
    check_cells(name, separator_count + line_count)
    check_rows(name, line_count)
    rows: list[tuple[int, list[Cell]]] = []
    try:
        rows.extend(_rows(text, separator))
    except csv.Error as failure:
        raise InputError(f"{name}, row {len(rows) + 1}: {failure}. Check its quotation marks.") from None
    _check_end(name, text, rows)
    if separator in (_ALIGNED, _SPACED):
        _check_alignment(name, rows)
    return Sheet.of(name, rows, separator=separator)


def likely_separator(text: str) -> str:
    """The separator that gives the tidiest cells in the first and last lines. One of spaces is a pattern."""
    lines = text[:400_000].split("\n")[:_SAMPLE_LINES]
    if len(lines) == _SAMPLE_LINES:
        lines += text[-100_000:].split("\n")[1:][-20:]
    return max(_SEPARATORS, key=lambda candidate: _tidiness(lines, candidate))


def _check_end(name: str, text: str, rows: list[tuple[int, list[Cell]]]) -> None:
    """Refuse a file that ends in the middle of a line, as when it is still being written or its transfer broke off."""
    last_line = text[text.rfind("\n") + 1 :]
    if not last_line.strip():
        return
    recent = [[text_of(cell) for cell in row] for _, row in rows[-ROWS_COMPARED:] if row]
    if recent and (sign := sign_of_cut(recent, last_line)):
        raise LateDataError(
            f"{name}, row {rows[-1][0]}: the file seems cut off: {sign}. Save or download it again; if it is whole, "
            "end its last line with a line break."
        )


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[Cell]]]:
    """Each row's line number, from 1, and its cells."""
    if separator in (_ALIGNED, _SPACED):
        for number, line in enumerate(text.split("\n"), 1):
            yield number, [cell.strip('"') for cell in re.split(separator, line.strip())]
        return
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ")
    for row in reader:
        # A quotation mark that is never closed would swallow the rows after it.
        if row and "\n" in row[-1] and any(is_date(line.split(separator)[0]) for line in row[-1].split("\n")[1:]):
            raise csv.Error("a quotation mark is not closed")
        yield reader.line_num, [cell.strip() for cell in row]


def _tidiness(lines: list[str], separator: str) -> float:
    """A separator's score: dates, numbers and gaps count for it, and other separators left in a cell against."""
    sample = "\n".join(line[:2000] for line in lines)
    try:
        rows = [row[:60] for _, row in _rows(sample, separator) if len(row) > 1]
    except csv.Error:
        rows = [list(line.split(separator)[:60]) for line in lines if separator in line]
    others = re.compile(r"[;\t|,]" if len(separator) > 1 else r"[;\t|]")
    score = 0.01 * len(rows)
    for cell in (str(cell) for row in rows for cell in row if cell):
        if is_number(cell) or is_missing(cell) or is_date(cell):
            score += 1
        else:
            score -= len(others.findall(cell))
    return score


def _check_alignment(name: str, rows: list[tuple[int, list[Cell]]]) -> None:
    """Refuse a short row among cells parted by spaces, where a gap leaves no trace and shifts its neighbours."""
    dated = [(number, row) for number, row in rows if len(row) > 1 and is_date(row[0], bare=True)]
    if not dated:
        return
    width = statistics.mode(len(row) for _, row in dated)
    for number, row in dated:
        if len(row) != width and is_number(row[-1]):
            raise InputError(
                f"{name}, row {number}: it has {len(row)} cells and most rows have {width}, so its "
                "columns cannot be told. Write NA in the gaps, or save the table as CSV."
            )

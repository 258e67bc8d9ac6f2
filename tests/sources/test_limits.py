"""Small files and short settings that would expand to gigabytes."""

import gzip
import io
import json
import subprocess
import sys
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter
from helpers import cli

from curvecast.errors import InputError
from curvecast.orsa import configure
from curvecast.orsa._limits import check_size
from curvecast.schemas import Horizon, MarketSettings
from curvecast.sources import SourceFile, read_market

CAPPED_READER = """
import json, pathlib, resource, sys
from curvecast.errors import InputError
from curvecast.orsa import configure
from curvecast.schemas import MarketSettings
from curvecast.sources import load_files, read_market, read_portfolio
resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9,) * 2)
readers = [lambda path: read_market(MarketSettings(inputs=[path])), lambda path: read_portfolio(load_files([path])[0])]
for path in pathlib.Path(sys.argv[1]).iterdir():
    for read in [configure] if path.suffix == ".yaml" else readers:
        try:
            read(str(path))
            print(json.dumps([path.name, "it was read"]))
        except InputError as refusal:
            print(json.dumps([path.name, str(refusal)[:500]]))
"""
NUMBER = '<table:table-cell office:value-type="float" office:value="{}" table:number-columns-repeated="{}"/>'
TEXT = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
GAP = '<table:table-cell table:number-columns-repeated="{}"/>'


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def ods(*rows, sheets=1):
    """Each row is its cells and how often it is repeated."""
    body = "".join(f'<table:table-row table:number-rows-repeated="{n}">{cells}</table:table-row>' for cells, n in rows)
    tables = "".join(f'<table:table table:name="s{number}">{body}</table:table>' for number in range(sheets))
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}</office:spreadsheet>"
        "</office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def xlsx(rows, text="a", sheets=1):
    """A workbook whose sheets hold the XML `rows`, and whose one shared string is `text`."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        for _ in range(sheets):
            book.add_worksheet().write("A1", "shared")
    with zipfile.ZipFile(stream) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    return zipped(
        {
            name: xml.replace("</sheetData>", f"{rows}</sheetData>").replace(">shared<", f">{text}<")
            for name, xml in parts.items()
        }
    )


def parquet(column, **options):
    stream = io.BytesIO()
    pq.write_table(pa.table({"a": column}), stream, compression="zstd", write_statistics=False, **options)
    return stream.getvalue()


def repeated(start, item, millions):
    """Gzipped; its members are joined on unpacking."""
    return gzip.compress(start) + gzip.compress(item * 1_000_000) * millions


def expanding_files():
    """By name, a file and the limit that its refusal names."""
    one = NUMBER.format(1, 1)
    long_texts = pa.DictionaryArray.from_arrays(np.zeros(20_000, np.int32), ["x" * 1_000_000])
    aliases = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(11))
    return {
        "rows.ods": (ods((NUMBER.format(1, 1000), 1_000_000)), "20,000,000 cells"),
        "narrow.ods": (ods((one * 2, 1_000_000)), "100,000 cells"),
        "columns.ods": (ods((NUMBER.format(1, 2_000_000_000), 1)), "20,000,000 cells"),
        "far.ods": (ods((one, 1), (GAP.format(1), 1_000_000), (GAP.format(16_000) + one, 1)), "20,000,000 cells"),
        "sheets.ods": (ods((one, 1), (GAP.format(1), 10**6), (GAP.format(9) + one, 1), sheets=50), "20,000,000 cells"),
        "text.ods": (ods((TEXT.format("x" * 1_000_000), 20_000)), "200 MB"),
        "spaces.ods": (ods((TEXT.format('<text:s text:c="2000000000"/>'), 1)), "200 MB"),
        "far.xlsx": (xlsx('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "20,000,000 cells"),
        "quoted.xlsx": (xlsx("<row><c r='xfd1048576'><v>1</v></c></row>"), "20,000,000 cells"),
        "unnamed.xlsx": (xlsx(f'<row r="1048576">{"<c><v>1</v></c>" * 1000}</row>'), "20,000,000 cells"),
        "sheets.xlsx": (xlsx('<row><c r="J1000000"><v>1</v></c></row>', sheets=50), "20,000,000 cells"),
        "empty-row.xlsx": (xlsx('<row r="2000000000"/>'), "5,000,000 rows"),
        "text.xlsx": (xlsx('<row><c t="s"><v>0</v></c></row>' * 20_000, "x" * 1_000_000), "200 MB"),
        "dictionary.parquet": (parquet(long_texts, store_schema=False), "200 MB"),
        "categories.parquet": (parquet(long_texts), "200 MB"),
        "list.parquet": (parquet(pa.ListArray.from_arrays([0, 20_000], long_texts), store_schema=False), "200 MB"),
        "nulls.parquet": (parquet(pa.nulls(6_000_000, pa.int8())), "5,000,000 rows"),
        "records.json.gz": (repeated(b"[", b"{},", 20), "10,000,000 JSON items"),
        "fred.json.gz": (repeated(b'{"observations": [', b"[],", 20), "10,000,000 JSON items"),
        "items.xml.gz": (repeated(b'<?xml version="1.0"?><a>', b"<b/>", 20), "5,000,000 XML elements"),
        "lines.csv.gz": (repeated(b"date,1Y", b"\n", 19), "5,000,000 rows"),
        "key.yaml": (f"{aliases}? *a11\n: 1\n".encode(), "keys are limited to single values"),
        "value.yaml": (aliases.encode(), "aliases are limited to single values"),
        "texts.yaml": (f"name: &a {'x' * 10_000}\nseed: [{'*a, ' * 1000}]".encode(), "1,000,000 characters"),
        "deep.yaml": (b"a: " + b"[" * 20 + b"]" * 20, "12 levels"),
        "long.yaml": (b"a: b\n" * 300_000, "1 MB"),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_each_is_refused_by_its_limit_under_a_memory_cap(tmp_path):
    files = expanding_files()
    for name, (content, _) in files.items():
        (tmp_path / name).write_bytes(content)
    output = subprocess.check_output([sys.executable, "-c", CAPPED_READER, tmp_path], text=True)
    answers = [json.loads(line) for line in output.splitlines()]
    assert {name for name, _ in answers} == set(files)
    assert [
        (name, message)
        for name, message in answers
        if files[name][1] not in message or "limit" not in message or "damaged" in message
    ] == []


def test_the_empty_cells_that_pad_an_ods_sheet_do_not_count():
    """LibreOffice fills each row and the sheet to their ends, and writes equal neighbours once."""
    heading = "".join(map(TEXT.format, ("date", "1Y", "2Y"))) + GAP.format(16_381)
    rates = TEXT.format("2024-01-31") + NUMBER.format(3.5, 2) + GAP.format(16_381)
    content = ods((heading, 1), (rates, 1), (GAP.format(16_384), 1_048_574))
    market = read_market(MarketSettings(), files=[SourceFile("rates.ods", content)])
    assert list(market.quotes["value"]) == pytest.approx([0.035, 0.035])


def test_parquet_with_ordinary_dictionaries_is_read():
    columns = {"date": ["2024-01-31"] * 2, "tenor": pa.array(["1Y", "2Y"]).dictionary_encode(), "rate": [3.5, 3.6]}
    stream = io.BytesIO()
    pq.write_table(pa.table(columns), stream, row_group_size=1)
    market = read_market(MarketSettings(), files=[SourceFile("rates.parquet", stream.getvalue())])
    assert list(market.quotes["value"]) == pytest.approx([0.035, 0.036])


@pytest.mark.parametrize("horizon", ["9999m", "9999d", "9999w", "9999q", "9999y", "151y", "1000000d"])
def test_a_horizon_past_the_limit(horizon):
    with pytest.raises(InputError, match=r"horizons.*over the limit of [\d,]+ \w+s for a horizon"):
        configure(None, {"horizons": horizon})


def test_the_longest_horizons_and_the_command_line(tmp_path):
    assert [Horizon.parse(text).years for text in ("150y", "1800m", "600q", "5040d")] == [150, 150, 150, 20]
    outcome = cli("forecast", tmp_path / "rates.csv", "--horizons", "9999m")
    assert outcome.status == 2
    assert "1,800" in outcome.err


@pytest.mark.parametrize(
    ("settings", "series", "message"),
    [
        ({"risk_neutral.paths": 100_000_000}, 1, "risk_neutral.paths: .* limit of 5,000,000,000 .* streams"),
        ({"paths": 1_000_000, "horizons": "2520d"}, 10, "^paths: .* simulated values. Set at most 198,412,"),
        ({"paths": 10_000_000}, 30, "^paths: .* held in memory"),
        ({"backtest.paths": 1_000_000, "horizons": "100y"}, 10, "^backtest.paths: "),
        ({"solvency.paths": 1_000_000, "solvency.years": 5}, 30, "^solvency.paths: "),
    ],
)
def test_too_many_paths_are_settings_but_no_run(settings, series, message):
    config = configure(None, settings)
    with pytest.raises(InputError, match=message):
        check_size(config, series)


def test_a_million_paths_of_each_kind_stay_allowed():
    keys = ("paths", "backtest.paths", "solvency.paths", "risk_neutral.paths")
    config = configure(None, dict.fromkeys(keys, 1_000_000) | {"risk_neutral.steps_a_year": 12})
    assert check_size(config, series=30) is None


@pytest.mark.parametrize(
    "settings",
    [
        {"stress.months": 10**9},
        {"backtest.daily_years": 10**9},
        {"exogenous_lag": 10**12},
        {"risk_neutral.tenors": list(range(1, 5000)), "risk_neutral.steps_a_year": 12},
    ],
)
def test_other_settings_that_multiply(settings):
    with pytest.raises(InputError, match=r"less than or equal to|over the limit"):
        configure(None, settings)

"""A mutation fuzzer for the readers: `python benchmarks/fuzz_readers.py [SECONDS [SEED [FAMILY,...]]]`.

Each family of files is fuzzed for so many seconds, in this one process. A reader may give a result or raise an
`InputError`. Anything else is a fault, and so is a small file that takes seconds. The shortest file that shows each
fault is kept in a temporary folder, and the exit status is then 1.
"""

import gzip
import io
import json
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from collections import Counter
from datetime import date
from pathlib import Path

import openpyxl
import pandas as pd

from curvecast.errors import InputError
from curvecast.orsa import configure
from curvecast.schemas import MarketSettings
from curvecast.sources import SourceFile, read_market, read_portfolio

SLOW = 5.0  # seconds of processor time for one file
AWKWARD = [
    *"""0 -0 -1 1e99 1e999 -1e308 1e-320 nan inf 99999999999999999999 1,234 1.234,5 (1) 5% 5bp % - . , ; | " ' # #N/A
    0000-00-00 0001-01-01 9999-12-31 1600-01-01 2300-01-01 2024-02-30 2024-13 2024-Q5 2024-W54 2024 31.12.24 1/2/3
    20240131 45322 2024-01-31T25:00 0Y 0M 99999Y 1e9Y 1.5.Y ON 10Y 6M DGS10 date tenor value rate series curve unit
    year month day KEY OBS_VALUE TIME_PERIOD realtime_start total id side kind amount maturity coupon frequency asset
    liability swap frn equity EUR USD thousands (months) null true [] {} [[]] {a:b} *a &a !!binary ? : ~ ~x <<: ---
    &#0; <a> </a> \\ \\ud800 sep= ² ٣ ① ½ İ ß €""".split(),  # noqa: SIM905
    *("", " ", "\n", "\t", "\0", "\ufeff", "9" * 400, "9" * 5000),
]
RATE_TEXTS = [
    "date,3M,1Y,10Y\n2024-01-31,3.91,3.45,2.61\n2024-02-29,3.93,3.62,2.78\n2024-03-28,3.90,,2.69\n",
    "observation_date,DGS1,DGS10\n2024-01-02,4.80,3.95\n2024-01-03,.,3.91\n2024-01-04,4.85,3.99\n",
    "Zinsen in %\nDatum;1 Jahr;10 Jahre\nEinheit;Prozent;Prozent\n31.01.2024;3,45;2,61\n29.02.2024;3,62;2,78\nQuelle\n",
    "tenor,rate\n6M,3.1%\n1Y,3.2%\n10Y,330bp\n",
    "date,curve,tenor,unit,rate\n2024-01-31,ois,1,Y,3.4\n2024-01-31,ois,6,M,3.6\n2024-02-29,ois,1,Y,3.5\n",
    "date,series,tenor,quote,compounding,value\n2024-01-31,a,1,zero,annual,0.03\n2024-01-31,b,2,zero,annual,0.031\n",
    "KEY,TIME_PERIOD,OBS_VALUE\nYC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_10Y,2024-01-02,2.1\n"
    "YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_10Y,2024-01-03,2.2\n",
    "tenor\t31 Jan 2024\t29 Feb 2024\t28 Mar 2024\n1Y\t3.4\t3.5\t3.6\n5Y\t2.9\t3.0\t3.1\n",
    "year month  1Y  2Y\n2023  11  3.4  3.1\n2023  12  3.3  3.0\n",
    "Year,Quarter,1Y,GS10\n2023,Q3,3.4,3.1\n2023,Q4,3.3,3.0\n",
    "Name,EURO IRS 1Y,Name,EURO IRS 5Y\nCode,ICEIB1Y,Code,ICEIB5Y\nCURRENCY,E,CURRENCY,E\n"
    "1/30/2024,3.4,1/30/2024,2.7\n1/31/2024,3.5,1/31/2024,2.8\n",
    ",swap,,bund,\ndate,1Y,5Y,1Y,5Y\nJan-24,3.4,2.7,3.1,2.2\nFeb-24,3.5,2.8,3.2,2.3\n",
]
PORTFOLIOS = [
    "id,side,kind,maturity,amount,coupon,frequency,market_value,curve,currency\n"
    "a,asset,bond,2030-06-30,1000,2.5%,1,990,,EUR\nb,asset,swap,10,-500,3%,2,,,EUR\nc,asset,equity,,200,,,,,EUR\n"
    "d,asset,frn,5,100,20bp,4,,,EUR\ne,liability,cashflow,12,900,,,,,EUR\n",
    "Bestand in TEUR\nid;Seite;Art;Laufzeit (Monate);Betrag\na;Aktiva;cashflow;24;1.000,5\nSumme;;;;1.000,5\n"
    "# remark\nid;side;kind;maturity;amount (units)\nb;Passiva;cashflow;31.12.2040;800\n",
]
SETTINGS = """name: test
as_of: 2024-01-31
market:
  inputs: [rates.csv]
  downloads:
    - {provider: fred, series: [DGS1], start: 2020-01-01}
  series:
    A: {tenor: 10Y, quote: swap, unit: percent}
portfolio: book.csv
curve: {method: linear, projections: {six: {index: 6M}}}
regulation: {ufr: 3.3%, va: 10bp, llp: 20Y}
horizons: 10d, 12m
paths: 10,000
model_settings: {ewma-fhs: {decay: 0.9}}
stress:
  shocks: {up: {1Y: 1%}}
  episodes: {then: {start: 1.2.2020, end: 20200301}}
  reverse_losses: 1,000,000
solvency: {limit: 150%, run_off: [1, 50%], equity: 100}
risk_neutral: {steps_a_year: 12, tenors: [1Y, 5]}
compute: {workers: 1}
store: runs
"""
FRED_JSON = json.dumps(
    {
        "units": "lin",
        "observations": [
            {"realtime_start": "2024-02-01", "date": f"2024-01-0{day}", "value": f"3.9{day}"} for day in (2, 3, 4)
        ],
    }
)
RECORDS = json.dumps([{"date": f"2024-01-0{day}", "1Y": 3.1, "10Y": 2 + day / 10} for day in (2, 3, 4)])
SDMX = """<?xml version="1.0"?><m:Data xmlns:m="m" xmlns:g="g"><g:Series><g:SeriesKey><g:Value id="A" value="10Y"/>
</g:SeriesKey><g:Attributes><g:Value id="UNIT" value="percent"/></g:Attributes><g:Obs>
<g:ObsDimension value="2024-01-02"/><g:ObsValue value="2.1"/></g:Obs></g:Series>
<Series TENOR="5Y"><Obs TIME_PERIOD="2024-01" OBS_VALUE="2.2"/></Series></m:Data>"""


def workbook(text):
    """A table of comma-separated text as .xlsx, with typed dates and numbers, one of them shown in percent."""
    book = openpyxl.Workbook()
    for line in text.splitlines():
        book.active.append([typed(cell) for cell in line.split(",")])
    book.active["C2"].number_format = "0.00%"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def typed(cell):
    for kind in (float, date.fromisoformat):
        try:
            return kind(cell)
        except ValueError:
            continue
    return cell


def mutate_text(text, rng):
    """Change one word, line or character."""
    words = re.split(r'([,;\t\n"<>\[\]{}]|: )', text)
    lines = text.split("\n")
    word = rng.randrange(0, len(words), 2)
    line = rng.randrange(len(lines))
    position = rng.randrange(len(text) + 1)
    changes = [
        *[[*words[:word], rng.choice(AWKWARD), *words[word + 1 :]]] * 6,
        [*words[:word], rng.choice(words), *words[word + 1 :]],
        [*words[:word], *words[word + 2 :]],
        [text.replace(words[word], rng.choice(AWKWARD)) if words[word].strip() else text],
        ["\n".join([*lines[:line], *lines[line + 1 :]])],
        ["\n".join([*lines[:line], rng.choice(lines), *lines[line:]])],
        [text[:position], rng.choice(AWKWARD), text[position:]],
        [text[:position], text[position + 1 :]],
        [text[:position]],
    ]
    return "".join(rng.choice(changes))[:20_000]


def mutate_bytes(content, rng):
    position = rng.randrange(len(content) + 1)
    return content[:position] + rng.randbytes(1) + content[position + rng.choice((0, 1, 1, 1, 9)) :]


def mutate_workbook(content, rng):
    """Change the XML of one part, so that the archive around it stays sound."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as target:
        chosen = rng.choice([name for name in source.namelist() if name.startswith("xl/") and "theme" not in name])
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, mutate_text(part.decode(), rng) if name == chosen else part)
    return stream.getvalue()


def mutate(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.85:
        return mutate_workbook(content, rng)
    if content.startswith((b"PK", b"PAR1", b"\x1f\x8b")):
        return mutate_bytes(content, rng)
    text = content.decode()
    for _ in range(rng.choice((1, 1, 2, 3, 5))):
        text = mutate_text(text, rng)
    if rng.random() < 0.05:
        return mutate_bytes(text.encode(rng.choice(("utf-8", "utf-16", "cp1252")), "replace"), rng)
    return text.encode()


def read_rates(content, _folder):
    read_market(MarketSettings(), files=[SourceFile("DGS10.csv", content)])


def read_holdings(content, _folder):
    read_portfolio(SourceFile("book.csv", content))


def read_configuration(content, folder):
    (folder / "settings.yaml").write_bytes(content)
    configure(folder / "settings.yaml")


def families():
    """By name, a reader and the sound files that are mutated for it."""
    parquet = pd.read_csv(io.StringIO(RATE_TEXTS[0]), index_col=0, parse_dates=True).to_parquet()
    documents = [text.encode() for text in (FRED_JSON, RECORDS, SDMX)]
    return {
        "rate-text": (read_rates, [text.encode() for text in RATE_TEXTS]),
        "rate-formats": (read_rates, [*documents, workbook(RATE_TEXTS[0]), parquet, gzip.compress(documents[0])]),
        "portfolio": (read_holdings, [*(text.encode() for text in PORTFOLIOS * 2), workbook(PORTFOLIOS[0])]),
        "settings": (read_configuration, [SETTINGS.encode()]),
    }


def outcome_of(reader, content, folder):
    """`read`, `refused`, or the fault and the line of ours that it passed last."""
    started = time.process_time()
    try:
        reader(content, folder)
        outcome = "read"
    except InputError:
        outcome = "refused"
    except Exception as failure:
        frames = [frame for frame in traceback.extract_tb(failure.__traceback__) if "fuzz_" not in frame.filename]
        frame = [frame for frame in frames if "site-packages" not in frame.filename and "/lib/" not in frame.filename]
        last = (frame or frames)[-1]
        outcome = f"{type(failure).__name__} in {Path(last.filename).name}, line {last.lineno}"
    return "slow" if time.process_time() - started > SLOW else outcome


def fuzz(name, reader, seeds, seconds, rng, folder):
    """Print what came of one family, and return the number of distinct faults."""
    outcomes = Counter()
    shortest = {}
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        content = mutate(rng.choice(seeds), rng)
        outcome = outcome_of(reader, content, folder)
        outcomes[outcome] += 1
        if outcome not in ("read", "refused"):
            shortest[outcome] = min(content, shortest.get(outcome, content), key=len)
    print(f"{name}: {outcomes.total()} files in {seconds:g} s, {outcomes['read']} read, {outcomes['refused']} refused")
    for number, (fault, content) in enumerate(shortest.items()):
        (folder / f"{name}-{number}").write_bytes(content)
        print(f"  {fault}, {outcomes[fault]} times: {folder / f'{name}-{number}'}")
    sys.stdout.flush()
    return len(shortest)


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)  # an overflow would be a wrong number
    seconds = float(sys.argv[1]) if sys.argv[1:] else 120.0
    rng = random.Random(int(sys.argv[2]) if sys.argv[2:] else 0)
    folder = Path(tempfile.mkdtemp(prefix="curvecast-fuzz-"))
    known = families()
    wanted = sys.argv[3].split(",") if sys.argv[3:] else known
    sys.exit(1 if sum(fuzz(name, *known[name], seconds, rng, folder) for name in wanted) else 0)

"""Text that ends in the middle of its last line, and sound text that only lacks the line break."""

import pytest

from curvecast.errors import LateDataError
from curvecast.schemas import MarketSettings
from curvecast.sources import SourceFile, read_market, read_portfolio

ABOVE = "date,1Y,10Y\n2024-01-02,4.80,4.61\n2024-01-03,4.81,4.58\n2024-01-04,4.85,4.63\n"
LAST = "2024-01-05,4.84,4.65"
BOOK = "id,side,kind,maturity,amount\n" + "".join(f"p{n},asset,cashflow,{n},{n}00.50\n" for n in range(1, 26))


def last_rate(text):
    return read_market(MarketSettings(), files=[SourceFile("rates.csv", text.encode())]).published["value"].iloc[-1]


@pytest.mark.parametrize("german", [False, True])
@pytest.mark.parametrize("length", [length for length in range(1, len(LAST)) if not LAST[:length].endswith("4.84,")])
def test_a_cut_anywhere_in_the_last_line_is_late_data(length, german):
    text = ABOVE + LAST[:length]
    with pytest.raises(LateDataError, match=r"rates\.csv, row 5: the file seems cut off"):
        last_rate(text.replace(",", ";").replace(".", ",") if german else text)


@pytest.mark.parametrize(
    "text",
    [
        "date,10Y\n2024-01-05,4.",
        "tenor,rate\n1Y,4.1\n10Y,4.",
        'date,10Y\n"2024-01-04","4.6"\n"2024-01-05","4.6',
        ABOVE.replace(",", " ") + "2024-01-05 4.84 4.6",
        ABOVE.replace(",4", ",-0") + "2024-01-05,-0.84,-",
    ],
)
def test_other_signs_of_a_cut(text):
    with pytest.raises(LateDataError, match="cut off"):
        last_rate(text)


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        (ABOVE + LAST, 4.65),
        (ABOVE + LAST[:-1] + "\n", 4.6),
        (ABOVE + LAST + "\nSource: our desk", 4.65),
        (ABOVE + LAST[:-4], 4.84),
        (ABOVE.replace("4.80", "4.8") + LAST[:-1], 4.6),  # zeros at the end are dropped
        (ABOVE.replace("4.58", "4.5") + LAST[:-3], 4),
        ("tenor,rate\n1Y,3.10\n2Y,3.25\n5Y,3.40\n10Y,3.5", 3.5),  # typed by hand
    ],
)
def test_sound_files_are_read(text, rate):
    assert last_rate(text) == pytest.approx(rate / 100)


def test_a_portfolio_is_checked_too():
    assert read_portfolio(SourceFile("book.csv", BOOK[:-1].encode()))[0]["amount"].iloc[-1] == 2500.5
    for lost in range(2, 8):
        with pytest.raises(LateDataError, match="cut off"):
            read_portfolio(SourceFile("book.csv", BOOK[:-lost].encode()))

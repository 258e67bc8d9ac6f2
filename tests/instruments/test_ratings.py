"""Ratings as credit quality steps. The steps are those of the Solvency II mapping of the agencies' long-term scales."""

import math

import pytest

from curvecast.errors import InputError
from curvecast.instruments import rating_step

SCALES = {
    0: "AAA|Aaa|0|aaa|AAAsf|(P)Aaa",
    1: "AA+|AA|AA-|Aa1|Aa3|AA (high)|AA(low)|AAL|1|AA+u",
    2: "A+|A|A-|A1|A3|A (low)|AH|2.0|A- *-",
    3: "BBB+|BBB-|Baa1|Baa3|BBB (high)|3",
    4: "BB+|BB|Ba1|Ba3|BB (low)|4",
    5: "B+|B|B-|B1|B3|5",
    6: "CCC+|CCC-|CC|C|Caa1|Ca|D|SD|RD|6",
}


@pytest.mark.parametrize(("step", "ratings"), SCALES.items())
def test_each_agencys_scale(step, ratings):
    assert {rating_step(rating) for rating in ratings.split("|")} == {step}


@pytest.mark.parametrize(
    ("text", "step"), [("AA/Baa1", 3), ("AAA / A1 / BB", 2), ("BB/AAA/Aaa", 0), ("NR/A", 2), ("A/N/A/Ba2", 4)]
)
def test_of_two_the_worse_counts_and_of_more_the_second_best(text, step):
    assert rating_step(text) == step


@pytest.mark.parametrize("text", ["", "NR", "N/A", "not rated", "NR/WR"])
def test_unrated(text):
    assert math.isnan(rating_step(text))


@pytest.mark.parametrize("text", ["7", "9", "2.5", "A-1+", "P-1", "AAAA", "AAA-", "good", "AA/x", "#N/A"])
def test_anything_else_is_an_error(text):
    with pytest.raises(InputError, match="is no long-term rating"):
        rating_step(text)

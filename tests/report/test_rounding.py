"""A figure is rounded in one way wherever it is printed."""

import random

import pytest

from surveycells.printing.figures import number
from surveycells.printing.model import Entry
from surveycells.printing.numbers import ItemFormat, fixed, never_zero, percent
from surveycells.report.changes import _four_figures
from surveycells.report.reference import _as_printed
from surveycells.report.sheets import _pattern, without_negative_zero
from surveycells.rounding import rounded, rounded_text


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [(170.5, 0, "171"), (2.675, 2, "2.68"), (-2.5, 0, "-3"), (-0.04, 1, "0.0"), (-0.0, 0, "0"), (2.67499, 2, "2.67")],
)
def test_halves_go_away_from_zero(value, digits, text):
    assert fixed(value, digits) == number(value, digits).text == text.replace("-", "−")
    assert _as_printed(value, 1, text) == text


def test_every_half_against_whole_number_arithmetic():
    share = ItemFormat("s", "s", "%", "share", 1)
    for tenths in random.Random(0).sample(range(1000), 300):
        fraction, text = (10 * tenths + 5) / 10_000, f"{(tenths + 1) // 10}.{(tenths + 1) % 10}"
        assert percent(fraction) == share.estimate(fraction) == _as_printed(fraction, 100, "0.0") == text


def test_small_and_significant_figures():
    assert [never_zero(value, 1) for value in (0.049, 0.15 - 0.1, 0.0)] == ["<0.05", "0.1", "0.0"]
    assert [_four_figures(value) for value in (1234.5, 1.0005, -0.0)] == ["1,235", "1.001", "0"]


def test_a_workbook_shows_no_negative_zero():
    assert _pattern(Entry("0.0", "", (-0.04,), 1)) == "#,##0.0_*;#,##0.0_*"
    assert _pattern(Entry("−0.1", "", (-0.05,), 1)) == "#,##0.0_*"
    assert without_negative_zero("#,##0.0%", -0.0004) == "#,##0.0%;#,##0.0%"
    for pattern, value in [("#,##0.0%", -0.04), ("0.00E+00", -0.0001), ("General", -0.1), ("0.000", -0.04)]:
        assert without_negative_zero(pattern, value) == pattern


def test_the_quick_text_is_that_of_decimal_rounding_on_and_beside_a_half():
    draw = random.Random(1)
    for _ in range(5000):
        decimals = draw.randrange(12)
        whole = draw.randrange(10 ** draw.randrange(1, 13))
        part = draw.choice([draw.random(), 0.5, 0.5 + draw.choice([-1, 1]) * 10.0 ** -draw.randrange(2, 12)])
        value = draw.choice([-1, 1]) * (whole + part) / 10**decimals
        assert rounded_text(value, decimals) == f"{rounded(value, decimals):,f}"

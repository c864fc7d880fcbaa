"""A comma inside a number makes two arguments of it."""

import pytest
from advice import single
from samples import B

from surveycells.keys.formula import split_numbers


@pytest.mark.advice("comma")
@pytest.mark.parametrize("variable", [lambda f: {"formula": f}, lambda f: {"cases": [{"when": {}, "formula": f}]}])
def test_a_thousands_mark(tmp_path, variable):
    def floored(formula):
        persons = B.assign(id=range(4), y=[1000, 2000, 3000, 4000])
        return single(tmp_path, persons, variables={"v": variable(formula)}, items={"v": {}})

    assert "reads 2,500 as two values" in floored("max(y, 2,500)").only("comma")
    assert floored("max(y, 2500)").sound() == [3000]
    assert floored("max(y, 2, 500)").sound() == [2500]


@pytest.mark.parametrize(
    ("formula", "found"),
    [
        ("max(x,2,500)", ["2,500"]),
        ("min(x, 0,5)", ["0,5"]),
        ("sum(1,234.5, x)", ["1,234.5"]),
        ("round(x / 1,000)", ["1,000"]),
        ("min(x/2,500)", []),
        ("round(x/1000,2)", []),
        ("max(x1,500,y)", []),
        ("max(x, 2.5,500)", []),
    ],
)
def test_which_commas(formula, found):
    assert split_numbers(formula) == found

import math
import random
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pytest
from needs import run_r

from surveycells.extracts.arithmetic import evaluated, round_half_away
from surveycells.keys.formula import parsed

COLUMNS = {"a": np.array([2.0]), "zero": np.array([0.0]), "none": np.array([np.nan]), "odd name": np.array([3.0])}


def result(formula):
    values, undefined = evaluated(parsed(formula), COLUMNS.__getitem__, 1)
    return "undefined" if undefined[0] and math.isnan(values[0]) else "missing" if math.isnan(values[0]) else values[0]


@pytest.mark.parametrize(
    ("formula", "expected"),
    {
        "1 + a * 3 - 4 / 8": 6.5, "-a ^ 2": -4, "a ^ 3 ^ 2": 512, "a ^ -1": 0.5, "8 / a / a": 2, "1 - a - 3": -4,
        "(1 + a) * `odd name`": 9, "1e3 + .5": 1000.5, "ROUND(2.5)": 3, "round(-2.5)": -3, "round(2.675, 2)": 2.68,
        "round(0.1 + 0.35, 1)": 0.5, "round(1250, -2)": 1300, "min(a, 1, 5)": 1, "max(a, 1, 5)": 5, "abs(-a)": 2,
        "sqrt(16)": 4, "log(exp(a))": 2, "coalesce(none, a, 1)": 2, "sum(none, a, 1)": 3, "mean(none, a, 1)": 1.5,
        "coalesce(a / zero, 7)": 7, "none + 1": "missing", "none * 0": "missing", "none ^ 0": "missing",
        "1 ^ none": "missing", "min(none, 1)": "missing", "sum(none, none)": "missing", "none / zero": "missing",
        "a / zero": "undefined", "zero / zero": "undefined", "1 / (a / zero)": "undefined", "log(zero)": "undefined",
        "sqrt(-a)": "undefined", "exp(1000)": "undefined", "+".join("a" * 900): 1800,
    }.items(),
    ids=lambda value: str(value)[:30],
)  # fmt: skip
def test_values(formula, expected):
    assert result(formula) == expected


def test_rounding_is_that_of_the_decimal_value():
    chance = random.Random(1)
    for digits in range(-2, 5):
        typed = [f"{chance.randint(-(10**6), 10**6)}{chance.choice('54')}e{-digits - 1}" for _ in range(3000)]
        expected = [float(Decimal(text).quantize(Decimal(1).scaleb(-digits), ROUND_HALF_UP)) for text in typed]
        assert round_half_away(np.array(typed, dtype=float), digits).tolist() == expected


def test_random_formulas_agree_with_r(tmp_path):
    chance = random.Random(2)

    def expression(depth):
        if not depth:
            return chance.choice(["a", "1.5", "3", "0.25"])
        left, right = expression(depth - 1), expression(chance.randrange(depth))
        forms = ["{} + {}", "{} - {}", "{} * {}", "{} / {}", "({}) * -{}", "-abs({}) ^ 2 - {}", "min({}, {})"]
        return chance.choice(forms).format(left, right)

    formulas = [formula for formula in (expression(4) for _ in range(200)) if not isinstance(result(formula), str)]
    printed = run_r(f"a <- 2; cat(sprintf('%.17g', c({','.join(formulas).replace('),', '),' + chr(10))})))", tmp_path)
    assert len(formulas) > 150
    assert [result(formula) for formula in formulas] == pytest.approx([*map(float, printed.split())], rel=1e-12)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("sqr(a)", "no function 'sqr'. Did you mean 'sqrt'"),
        ("ln(a)", "Did you mean 'log'"),
        ("__import__(a)", "no function"),
        ("a + 'x'", "character 5.*no text"),
        ("a ** 2", "Write a power with"),
        ("a > 2", "`when` or `cases`"),
        ("2a", "expected a number"),
        ("a b", "expected one of"),
        ("(a + 1", "closing bracket, but found the end"),
        ("", "found the end"),
        ("mean(a)", "two or more values of the same person"),
        ("round(a, 0.1)", "rounds to tenths"),
        ("1e999", "too large"),
        ("a+" * 1000 + "a", "limit of 2,000 characters"),
        ("(" * 41 + "a" + ")" * 41, "limit of 40 levels"),
        ("-" * 500 + "a", "limit of 40 levels"),
    ],
    ids=lambda value: value[:20],
)
def test_faults(formula, message):
    with pytest.raises(ValueError, match=message):
        parsed(formula)

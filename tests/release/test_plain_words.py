"""A faulty value is reported in our words, never in pydantic's."""

import pytest
from samples import KEYS

from surveycells import InputError
from surveycells.release.load import given_document, release_from


def persons(**keys):
    return {"inputs": {"persons": {"path": "p.csv", "id": "id", **keys}}}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"items": {"r": {"ratio": ["a", "b", "c"]}}},
            "items.r.ratio: takes at most 2 entries, and has 3. Remove the others.",
        ),
        ({"items": {"r": {"ratio": ["a"]}}}, "items.r.ratio.entry 2: is missing from the list. Add it."),
        (
            {"differences": {"d": {"cells": ["A", "B", "C"], "items": "y"}}},
            "differences.d.cells: takes at most 2 entries, and has 3. Remove the others.",
        ),
        ({"intervals": {"level": "95"}}, "intervals.level: expected a number below 1, found '95'."),
        ({"reliability": {"vif": "nan"}}, "reliability.vif: expected a finite number, found 'nan'."),
        ({"revision": 1.5}, "revision: expected a whole number, found '1.5'."),
        ({"strict": []}, "strict: expected true or false, found a list."),
        ({"report": {"paper": "a5"}}, "report.paper: expected 'letter' or 'a4', found 'a5'."),
        ({"report": {"logo": "a.gif"}}, "report.logo: expected a .png, .jpg or .svg file, found 'a.gif'."),
        ({"variables": {"": {"formula": "1"}}}, "variables.: is empty. Fill it in."),
        (persons(delimiter="tab"), "inputs.persons.delimiter: expected at most 1 character, found 'tab'."),
        (persons(url="x"), "inputs.persons.url: expected an address that starts with http:// or https://, found 'x'."),
        (
            {"items": {"f": {"food_codes": "2*"}}},
            "items.f.food_codes.entry 1: expected digits or letters only, such as 26, found '2*'.",
        ),
        (persons(sha256="1"), "inputs.persons.sha256: expected a digest of 64 hexadecimal digits, found '1'."),
        (
            {"printed": {"p": {"columns": "y", "least_n": "0"}}},
            "printed.p.least_n: expected a number above 0 or 'reliability', found '0'.",
        ),
        (
            {"usual_intake": {"u": {"days": ["a", "b"], "below": {"EAR": [1]}}}},
            "usual_intake.u.below.EAR: expected a number or text, found a list.",
        ),
    ],
)
def test_a_faulty_value(keys, message):
    with pytest.raises(InputError) as raised:
        release_from(given_document({"title": "Synthetic", "date": "2026-01-15"} | persons() | KEYS | keys), "r")
    assert raised.value.problems == (f"r: {message}",)

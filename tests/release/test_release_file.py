import pytest
from needs import ROOT

from surveycells import InputError
from surveycells.release.load import load_release
from surveycells.release.resolved import resolved_yaml

TEXT = """\
title: Café
date: 2026-01-15
inputs: {persons: {path: p.csv, id: [id]}}
design: {stratum: s, psu: p, weight: w}
dimensions:
  answer:
    No: {a: [No]}
    On: {a: [010]}
    1.10: {a: {from: 1.10}}
tables: {T: [answer]}
items: {y: }
"""


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "r.yaml").write_bytes(text.encode() if isinstance(text, str) else text)
        return load_release(tmp_path / "r.yaml")

    return load


def test_names_and_codes_stay_as_typed_and_survive_being_resolved(load):
    release = load(TEXT)
    assert list(release.levels("answer")) == ["No", "On", "1.10"]
    assert release.levels("answer")["On"]["a"].one_of == ["010"]
    assert load(resolved_yaml(release)) == release


@pytest.mark.parametrize("path", sorted((ROOT / "config/releases").glob("*.yaml")), ids=lambda path: path.stem)
def test_a_shipped_release_survives_being_resolved(load, path):
    assert load(resolved_yaml(load_release(path))).plain() == load_release(path).plain()


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize(
    "text",
    [*(TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "cp1252")), TEXT.replace("\n", " \r\n"),
     TEXT.replace("title", "Title"), TEXT.replace("  ", "\u00a0\u00a0"), f"---\n{TEXT}...\n"],
)  # fmt: skip
def test_as_people_save_it(load, text):
    assert load(text) == load(TEXT)


ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))
LEVELS = ", ".join(f"l{n}: {{}}" for n in range(30))
FAULTS = {
    "repeated key": (TEXT + "title: Again\n", "line 12: the key 'title' is repeated"),
    "unknown key": (TEXT.replace("weight", "wieght"), "line 4: design.wieght: unknown key. Did you mean 'weight'"),
    "unknown test": (TEXT.replace("from", "form"), "line 9.*Did you mean 'from'"),
    "unknown dimension": (TEXT.replace("[answer]", "[anwser]"), "line 10: tables.T.*Did you mean 'answer'"),
    "date": (TEXT.replace("2026-01-15", "01/02/2026"), "YYYY-MM-DD"),
    "forgotten PSU": (TEXT.replace("psu: p", "psu: "), "design.psu: is empty"),
    "forgotten PSU, in capitals": (TEXT.replace("psu: p", "PSU: "), "line 4: design.psu: is empty"),
    "forgotten stratum": (TEXT.replace("design: {stratum: s", "Design: {Stratum: "), "design.stratum: is empty"),
    "backwards": (TEXT.replace("1.10}", "5, to: 1}"), "runs backwards"),
    "tab": (TEXT.replace("    No", "\tNo"), "line 7.*not tabs"),
    "two definitions": (TEXT.replace("y: ", "y: {total: y, share: {a: [1]}}"), "one definition"),
    "circle": (TEXT + "extends: r.yaml\n", "circle"),
    "python tag": ("!!python/object/apply:os.getcwd []", "not a release file"),
    "aliases": (ALIASES, "limit of 200,000 values"),
    "recursive alias": ("a: &a [*a]", "no finished anchor"),
    "nesting": ("a: " + "[" * 30 + "]" * 30, "limit of 20 levels"),
    "endless nesting": ("a: " + "[" * 10**5, "nest"),
    "size": ("#" * 3 * 10**6, "limit of 2,000,000 bytes"),
    "cells": (
        TEXT.replace(
            "tables: {T: [answer]}", "".join(f"  {d}: {{{LEVELS}}}\n" for d in "abcde") + "tables: {T: [a, b, c, d, e]}"
        ),
        "24,300,000 cells",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_faults(load, fault):
    with pytest.raises(InputError, match=f"r.yaml.*{FAULTS[fault][1]}"):
        load(FAULTS[fault][0])


def test_extends_merges_entries_and_null_removes_one(load, tmp_path):
    (tmp_path / "base.yaml").write_text(TEXT.replace("{y: }", "{y: {}, z: {}}"), "utf-8")
    release = load("extends: base.yaml\nDesign: {WEIGHT: w2}\nitems: {y: null, x: {}}")
    assert (release.design.stratum, release.design.weight, list(release.items)) == ("s", "w2", ["z", "x"])

import pytest
from samples import uneven
from studies import SMALL, Study


def test_a_sound_release_passes(study):
    assert study.command("check", study.release_file) == (0, f"{study.release_file}: no problems found.\n")


def test_faults_of_the_file_and_the_data_are_listed_at_once(tmp_path):
    persons = uneven().astype({"y": object})
    persons.loc[3, "y"], persons.loc[5, "w"] = "<5", -1
    dimensions = {"group": {"One": {"group": [1]}, "Nobody": {"group": [9]}, "Old": {"agee": {"from": 70}}}}
    study = Study.small(tmp_path, persons, dimensions=dimensions, reliabilty={"vif": 2})
    status, output = study.command("check", study.release_file)
    assert status == 1
    for message in (
        "Did you mean 'reliability'?",
        "Did you mean 'age'?",
        "persons.csv, column y, row 5: '<5'",
        "persons.csv, column w, row 7: the weight is negative",
        "warning: dimensions.group: nobody in the population is in the level 'Nobody'",
        "4 problems and 1 doubt found",
    ):
        assert message in output


@pytest.mark.slow
def test_snakemake_shows_the_same_messages(study):
    study.describe(reliabilty={})
    assert "Did you mean 'reliability'?" in study.snakemake(succeeds=False).splitlines()[-1]
    assert not (study / "results").exists()
    study.describe()
    study.write("data/persons.csv", uneven().assign(y="<5").to_csv(index=False))
    assert "persons.csv, column y, rows 2, 3" in study.snakemake(succeeds=False).splitlines()[-1]


def test_a_pattern_must_match_one_file(study):
    study.write("data/persons.old", "x")
    assert "matches 2 files: persons.csv, persons.old" in study.command("check", study.release_file)[1]


ONE_BAD_KEY = {
    "a misspelt required key": {"design": {"stratum": "stratum", "psu": "psu", "wieght": "w", "lonely_psu": "adjust"}},
    "another word for one": {"design": {"stratum": "stratum", "cluster": "psu", "weight": "w", "lonely_psu": "adjust"}},
    "a remedy for lonely PSUs": {"design": {"stratum": "stratum", "psu": "psu", "weight": "w", "lonely_psu": "ajust"}},
    "the population's test": {"population": {"age": {"from": "ten"}}},
    "the population's column": {"population": {"agee": {"not": [1]}}},
    "another word for the population": {"population": None, "filter": {"age": {"from": 10}}},
    "half of a pair": {"items": {"y": {"quantile": "y", "att": 0.5}, "big": {"share": {"y": {"from": 20}}}}},
    "an item's definition": {"items": {"y": {}, "big": {"share": {"y": {"from": "x"}}}}},
    "an unknown statistic": {"items": {"y": {}, "big": {"median": "y"}}},
    "a source that others use": {"items": {"y": {}, "z": {"mean": "nothing"}, "big": {"share": {"z": {"from": 1}}}}},
    "a level's test": {"dimensions": {"group": {"One": {"group": {"from": "x"}}, "Two": {"group": [2]}}}},
    "a whole dimension": {"dimensions": {"group": ["group"], "all": {"All": {}}}},
    "missing codes": {"inputs": {"persons": {"path": "persons.csv", "id": "id", "missing_codes": ["<5"]}}},
}


@pytest.mark.parametrize("slip", [None, *ONE_BAD_KEY])
def test_one_bad_key_is_one_problem(tmp_path, slip):
    """Each setting of this release is needed to make sense of its data."""
    persons = uneven().astype({"y": object})
    persons.loc[3, "y"] = "<5"
    persons.loc[persons.age < 10, "w"] = None
    persons.loc[persons.stratum == 1, "psu"] = 1
    sound = {
        "inputs": {"persons": {"path": "persons.csv", "id": "id", "missing_codes": {"y": ["<5"]}}},
        "design": {**SMALL["design"], "lonely_psu": "adjust"},
        "population": {"age": {"from": 10}},
        "items": {"y": {}, "big": {"share": {"y": {"from": 20}}}},
        "icc": {"a": {"of": "group", "cluster": "psu"}, "b": {"of": "big", "cluster": "psu"}},
        "differences": {"d": {"cells": ["One", "Two"], "items": ["big"]}},
    }
    study = Study.small(tmp_path, persons, **sound | ONE_BAD_KEY.get(slip, {}))
    output = study.command("check", study.release_file)[1]
    assert output.endswith(": 1 problem found.\n" if slip else ": no problems found.\n"), output

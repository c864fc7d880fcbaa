"""70 conditional sums over 2 and over 20 million food rows."""

import shutil
from pathlib import Path

import numpy as np
import pyarrow as pa
import yaml
from pyarrow import csv

from benchmarks import work
from benchmarks.measuring import ROOT, SNAKEMAKE, heading, measure, row, verdict

ROWS = (2_000_000, 20_000_000)
_ROWS_A_PERSON, _NUTRIENTS, _WRITTEN_AT_ONCE = 10, 35, 1_000_000
SOURCES = {"away": {"place": [2]}, "out": {"source": [2, 3, 4, 5, 6, 24, 25]}}


def run(scratch: Path) -> None:
    measured = []
    for rows in ROWS:
        write_study(study := scratch / str(rows), rows)
        measured.append(measure(*SNAKEMAKE, "--snakefile", ROOT / "Snakefile", "results/r/persons.parquet", cwd=study))
        shutil.rmtree(study)
    heading("food rows", "from the CSV files to the analysis file")
    for rows, each in zip(ROWS, measured, strict=True):
        row(f"{rows:,}", f"{each.seconds:.1f} s, {each.peak_gb:.2f} GB")
    print()
    verdict("the largest job's memory in GB", measured[1].peak_gb, at_most=4)
    verdict("the time for ten times the rows", measured[1].seconds / measured[0].seconds, at_most=12)


def write_study(study: Path, rows: int) -> None:
    (study / "config/releases").mkdir(parents=True)
    (study / "data").mkdir()
    persons, random = work.persons(rows // _ROWS_A_PERSON, []), np.random.default_rng(1)
    csv.write_csv(pa.Table.from_pandas(persons, preserve_index=False), study / "data/persons.csv")
    amounts = {f"n{number}": random.lognormal(3, 1, _WRITTEN_AT_ONCE).round(1) for number in range(_NUTRIENTS)}
    with (study / "data/foods.csv").open("wb") as file:
        for start in range(0, rows, _WRITTEN_AT_ONCE):
            codes = {
                "place": random.integers(1, 3, _WRITTEN_AT_ONCE),
                "source": random.integers(1, 28, _WRITTEN_AT_ONCE),
            }
            table = pa.table({"id": np.arange(start, start + _WRITTEN_AT_ONCE) // _ROWS_A_PERSON, **codes, **amounts})
            csv.write_csv(table, file, csv.WriteOptions(include_header=not start))
    variables = {
        f"{source}_{name}": {"from": "foods", "sum": name, "where": where}
        for source, where in SOURCES.items()
        for name in amounts
    }
    release = work.release() | {"variables": variables, "items": {name: {} for name in variables}}
    release["inputs"]["foods"] = {"path": "foods.csv"}
    (study / "config/releases/r.yaml").write_text(yaml.safe_dump(release, sort_keys=False))
    (study / "config/config.yaml").write_text("releases: [r]\n")

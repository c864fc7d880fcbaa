"""From CSV files to the estimates: 20 million food rows, a lookup, and the sources of sodium in 170 categories."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import yaml
from pyarrow import csv

from benchmarks import work
from benchmarks.measuring import ROOT, SNAKEMAKE, heading, measure, row, verdict

ROWS = 20_000_000
_ROWS_A_PERSON, _FOODS, _CATEGORIES, _WRITTEN_AT_ONCE = 10, 7000, 170, 1_000_000


def run(scratch: Path) -> None:
    write_study(scratch, ROWS)
    built = measure(*SNAKEMAKE, "--snakefile", ROOT / "Snakefile", "results/r/estimates.parquet", cwd=scratch)
    heading("food rows", "seconds", "processor seconds", "largest job")
    row(f"{ROWS:,}", f"{built.seconds:.1f}", f"{built.processor_seconds:.1f}", f"{built.peak_gb:.2f} GB")
    print()
    verdict("the largest job's memory in GB", built.peak_gb, at_most=4)


def write_study(study: Path, rows: int) -> None:
    (study / "config/releases").mkdir(parents=True)
    (study / "data").mkdir()
    persons, random = work.persons(rows // _ROWS_A_PERSON, []), np.random.default_rng(1)
    csv.write_csv(pa.Table.from_pandas(persons, preserve_index=False), study / "data/persons.csv")
    codes = 11_000_000 + 10_000 * np.arange(_FOODS)
    nutrients = {
        "food": codes,
        "category": [f"Synthetic category {number % _CATEGORIES}" for number in range(_FOODS)],
        "sodium": random.lognormal(5, 1, _FOODS).round(1),
    }
    csv.write_csv(pa.table(nutrients), study / "data/nutrients.csv")
    with (study / "data/foods.csv").open("wb") as file:
        for start in range(0, rows, _WRITTEN_AT_ONCE):
            eaten = {
                "id": np.arange(start, start + _WRITTEN_AT_ONCE) // _ROWS_A_PERSON,
                "food": random.choice(codes, _WRITTEN_AT_ONCE),
                "grams": random.lognormal(4, 1, _WRITTEN_AT_ONCE).round(2),
            }
            csv.write_csv(pa.table(eaten), file, csv.WriteOptions(include_header=not start))
    item = {"sources": {"formula": "round(grams / 100 * sodium, 2)"}, "from": "foods", "by": "category"}
    release = work.release() | {"items": {"salt": item}}
    release["inputs"]["foods"] = {"path": "foods.csv"}
    release["inputs"]["nutrients"] = {"path": "nutrients.csv", "joins": "foods", "by": ["food"]}
    (study / "config/releases/r.yaml").write_text(yaml.safe_dump(release, sort_keys=False))
    (study / "config/config.yaml").write_text("releases: [r]\n")

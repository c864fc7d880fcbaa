"""The whole workflow on CSV files of 200,000 and of 2 million persons, with ten food rows a person."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import yaml
from pyarrow import csv

from benchmarks import work
from benchmarks.measuring import ROOT, SNAKEMAKE, heading, job_commands, measure, row, verdict

SIZES = (200_000, 2_000_000)
_NUTRIENTS = work.ITEMS[:28]
_STEPS = ("ingest.persons", "ingest.totals", "ingest.foods", "persons", "estimates", "icc", "r_files")
_CLUSTERS = {"pair": 2, "town": 20_000}


def run(scratch: Path) -> None:
    columns, wholes, icc_seconds = [], [], []
    for count in SIZES:
        study = scratch / str(count)
        _write_study(study, count)
        wholes.append(measure(*SNAKEMAKE, "--snakefile", ROOT / "Snakefile", cwd=study))
        commands = job_commands(study)
        steps = [measure(*commands[step], cwd=study) for step in _STEPS]
        columns.append([f"{each.seconds:.1f} s, {each.peak_gb:.2f} GB" for each in [*steps, wholes[-1]]])
        icc_seconds.append(steps[_STEPS.index("icc")].seconds)
        shutil.rmtree(study)
    heading("job", *(f"{count:,} persons" for count in SIZES))
    for entries in zip([*_STEPS, "the whole workflow"], *columns, strict=True):
        row(*entries)
    print()
    verdict("the largest job's memory in GB", wholes[-1].peak_gb, at_most=4)
    verdict("the time for ten times the data", wholes[-1].seconds / wholes[0].seconds, at_most=12)
    verdict("the same for the ICC job alone", icc_seconds[1] / icc_seconds[0], at_most=12)


def _write_study(study: Path, count: int) -> None:
    (study / "config/releases").mkdir(parents=True)
    (study / "data").mkdir()
    persons, random = work.persons(count, _NUTRIENTS), np.random.default_rng(1)
    persons = persons.sort_values("stratum", kind="stable")
    within = persons.groupby("stratum").cumcount()
    persons = persons.assign(pair=persons.stratum * count + within // 2, town=np.arange(count) // _CLUSTERS["town"])
    foods = {
        "id": np.arange(count).repeat(10),
        "code": random.integers(10, 70, 10 * count) * 1_000_000 + random.integers(0, 100, 10 * count),
        "grams": random.lognormal(4, 0.8, 10 * count).round(1),
    }
    files = {
        "persons": persons.drop(columns=_NUTRIENTS),
        "totals": persons[["id", *_NUTRIENTS]],
        "foods": pd.DataFrame(foods),
    }
    for name, frame in files.items():
        csv.write_csv(pa.Table.from_pandas(frame, preserve_index=False), study / f"data/{name}.csv")

    release = work.release()
    release["inputs"] |= {
        "totals": {"path": "totals.csv"},
        "foods": {"path": "foods.csv", "code": "code", "amount": "grams"},
    }
    release["items"] |= {name: {"food_codes": [str(10 + number)]} for number, name in enumerate(work.ITEMS[28:])}
    release["icc"] = {f"{of}_in_{name}": {"of": of, "cluster": [name]} for of in ("race", "y0") for name in _CLUSTERS}
    (study / "config/releases/large.yaml").write_text(yaml.safe_dump(release, sort_keys=False))
    (study / "config/config.yaml").write_text("releases: [large]\n")

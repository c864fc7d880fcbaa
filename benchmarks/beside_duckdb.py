"""From CSV files to the analysis file, beside DuckDB: a Parquet cache, and 70 conditional sums of 5 million rows."""

import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import records
from benchmarks.measuring import ROOT, SNAKEMAKE, Measured, heading, measure, row, verdict

ROWS, TURNS = 5_000_000, 2


def run(scratch: Path) -> None:
    records.write_study(scratch, ROWS)
    commands: dict[str, list[str | Path]] = {
        "surveycells": [*SNAKEMAKE, "--snakefile", ROOT / "Snakefile", "results/r/persons.parquet"],
        "DuckDB": [sys.executable, ROOT / "benchmarks/peers/with_duckdb.py"],
    }
    runs: dict[str, list[Measured]] = {name: [] for name in commands}
    heading("program", "seconds", "processor seconds", "largest process", "load average after")
    for _ in range(TURNS):
        for made in ("results", ".snakemake", "duckdb"):
            shutil.rmtree(scratch / made, ignore_errors=True)
        for name, command in commands.items():
            runs[name].append(each := measure(*command, cwd=scratch))
            load = f"{os.getloadavg()[0]:.1f}"
            row(name, f"{each.seconds:.1f}", f"{each.processor_seconds:.1f}", f"{each.peak_gb:.2f} GB", load)
    print()
    seconds = [min(each.seconds for each in own) for own in runs.values()]
    verdict("our best time over DuckDB's", seconds[0] / seconds[1], at_most=1.1)
    processor = [min(each.processor_seconds for each in own) for own in runs.values()]
    print(f"Our least processor time over DuckDB's is {processor[0] / processor[1]:.2f}.")
    verdict("the greatest relative difference of a sum", _greatest_difference(scratch), at_most=1e-12)


def _greatest_difference(study: Path) -> float:
    theirs = pd.read_parquet(study / "duckdb/analysis.parquet").sort_values("id")
    sums = [name for name in theirs.columns if name.startswith(tuple(f"{each}_" for each in records.SOURCES))]
    ours, expected = pd.read_parquet(study / "results/r/persons.parquet", columns=sums), theirs[sums].to_numpy()
    return float(np.max(np.abs(ours.to_numpy() - expected) / np.maximum(expected, 1)))

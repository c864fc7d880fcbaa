"""Estimation alone, from data in memory: surveycells, R survey and svy."""

import sys
from importlib import metadata
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import work
from benchmarks.measuring import ROOT, Measured, heading, measure, row, verdict
from surveycells.r.rds import write_rds

WITH_PEERS, ALONE = (2_000, 20_000, 200_000), 2_000_000


def run(scratch: Path) -> None:
    survey = measure("Rscript", "-e", "cat(packageDescription('survey')$Version)").output
    names = ("surveycells", f"R survey {survey}", f"svy {metadata.version('svy')}")
    heading("persons", *names, "faster peer over ours", "largest relative difference")
    for count in (*WITH_PEERS, ALONE):
        persons = work.persons(count)
        persons.to_parquet(scratch / "persons.parquet")
        ours = _in_python("surveycells", scratch)
        seconds, one_sum = map(float, ours.output.split())
        if count == ALONE:
            row(f"{count:,}", _shown(ours), *[""] * 4)
            break
        peers = [in_r(persons, scratch), _in_python("svy", scratch)]
        ratio = min(float(peer.output) for peer in peers) / seconds
        mine = pd.read_csv(scratch / "surveycells.csv")
        difference = max(largest_difference(mine, scratch / f"{peer}.csv") for peer in ("survey", "svy"))
        row(f"{count:,}", *map(_shown, [ours, *peers]), f"{ratio:,.0f}", f"{difference:.0e}")
    print()
    verdict(f"at {WITH_PEERS[-1]:,} persons, the faster peer's time over ours", ratio, at_least=200)
    verdict(f"at {ALONE:,}, our time over one NumPy sum of the items ({one_sum:.2f} s)", seconds / one_sum, at_most=8)


def in_r(persons: pd.DataFrame, scratch: Path) -> Measured:
    write_rds(scratch / "persons.rds", list(persons), len(persons), persons.__getitem__, compress=False)
    script = ROOT / "benchmarks/peers/with_survey.R"
    return measure("Rscript", script, scratch / "persons.rds", scratch / "survey.csv")


def largest_difference(ours: pd.DataFrame, theirs: Path) -> float:
    """Stops the benchmark unless the peer has every one of our figures."""
    mine = ours.set_index(["cell", "item"])[["estimate", "se"]]
    other = pd.read_csv(theirs).set_index(["cell", "item"]).reindex(mine.index)
    difference = float(np.max(np.abs(other - mine).to_numpy() / np.maximum(np.abs(mine.to_numpy()), 1e-6)))
    if not difference < 1e-8:
        sys.exit(f"{theirs.stem} differs from surveycells by {difference:g}, relative.")
    return difference


def _in_python(name: str, scratch: Path) -> Measured:
    module = f"benchmarks.peers.with_{name}"
    return measure(sys.executable, "-m", module, scratch / "persons.parquet", scratch / f"{name}.csv")


def _shown(measured: Measured) -> str:
    return f"{float(measured.output.split()[0]):.3g} s, {measured.peak_gb:.2f} GB"

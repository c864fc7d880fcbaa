"""The default release against R survey's estimates alone; a run with nothing to do; and `preview` against `check`."""

import shutil
import statistics
import sys
from pathlib import Path

import pandas as pd

from benchmarks.estimation import in_r, largest_difference
from benchmarks.measuring import ROOT, SNAKEMAKE, heading, measure, row, verdict

RELEASE = "csfii-1985-synthetic"
_REPEATS = 9
# Each level of the release, as the R script names it.
_LEVELS = {
    "everyone": ["All"],
    "race": ["Whites", "Blacks", "Others"],
    "income": ["Low", "Middle", "High"],
    "region": ["NE", "MW", "SO", "WE"],
    "urban": ["City", "Suburb", "Nonmetr"],
    "age": ["1-3", "4-5", "19-34", "35-50"],
    "generation": ["1-5", "19-50"],
}


def run(scratch: Path) -> None:
    measure(sys.executable, "-m", "compileall", "-q", "src")  # as `make` and pip do, or each job would compile our code
    build = [*SNAKEMAKE, "--snakefile", str(ROOT / "Snakefile")]
    times = []
    for repeat in range(_REPEATS):  # in turns, as a shared machine's speed drifts
        study = scratch / str(repeat)
        shutil.copytree(ROOT / "config", study / "config")
        ours = measure(*build, cwd=study).seconds
        persons, estimates = _for_r(study / "results" / RELEASE)
        times.append((ours, in_r(persons, scratch).seconds))
    whole, together = map(statistics.median, zip(*times, strict=True))
    (scratch / "Snakefile").touch()
    pairs = [(measure(*build, cwd=study).seconds, measure(*SNAKEMAKE, cwd=scratch).seconds) for _ in range(_REPEATS)]
    idle, empty = map(statistics.median, zip(*pairs, strict=True))
    pairs = [(_command_seconds("check", study), _command_seconds("preview", study)) for _ in range(_REPEATS)]
    check, preview = map(statistics.median, zip(*pairs, strict=True))

    largest_difference(estimates, scratch / "survey.csv")

    heading("run", "seconds")
    row("the default release, from nothing to the PDF", f"{whole:.1f}")
    row("R survey, its estimates alone, all items in one `svyby` call a table", f"{together:.1f}")
    row("the default release, with nothing to do", f"{idle:.2f}")
    row("an empty Snakefile", f"{empty:.2f}")
    row("`surveycells check`", f"{check:.2f}")
    row("`surveycells preview`", f"{preview:.2f}")
    print()
    verdict("the whole release over R survey at its fastest", whole / together, at_most=1.1)
    verdict("a run with nothing to do over an empty Snakefile", idle / empty, at_most=1.5)
    verdict("`preview` over `check`", preview / check, at_most=1.3)


def _command_seconds(command: str, study: Path) -> float:
    return measure(sys.executable, "-m", "surveycells", command, f"config/releases/{RELEASE}.yaml", cwd=study).seconds


def _for_r(results: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The release's persons and estimates, under the names of the benchmark's work."""
    persons, estimates = (pd.read_parquet(results / f"{name}.parquet") for name in ("persons", "estimates"))
    items = {item: f"y{number}" for number, item in enumerate(estimates["item"].unique())}
    age = pd.cut(persons.AGE, [0, 3, 5, 34, 50], labels=False)
    design = persons[list(items)].rename(columns=items)
    design = design.assign(stratum=persons.VARSTRAT, psu=persons.VARUNIT, weight=persons.WEIGHT, everyone=0)
    design = design.assign(race=persons.RACE - 1, region=persons.REGION - 1, urban=persons.URB - 1)
    design = design.assign(
        income=pd.cut(persons.PCTPOV, [-1, 130, 300, 1e9], labels=False), age=age, generation=age // 2
    )
    names = {level: f"{column}={code}" for column, levels in _LEVELS.items() for code, level in enumerate(levels)}
    cells = estimates["cell"].map(lambda cell: " ".join(names[level] for level in cell.split()))
    return design, estimates.assign(cell=cells, item=estimates["item"].map(items))

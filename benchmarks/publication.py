"""NHANES 2017-2018 with USDA's eight tables, from the raw files."""

import os
import shutil
from pathlib import Path

from benchmarks.measuring import ROOT, SNAKEMAKE, heading, measure, row

RELEASE = "nhanes-2017-2018"


def run(scratch: Path) -> None:
    data = Path(os.environ.get("DATA_DIR", "data")).resolve()
    if not any(data.glob("DR1IFF_J.*")):
        print(f"Skipped: the NHANES files are not in {data}. Name their folder with DATA_DIR=.")
        return
    shutil.copytree(ROOT / "config", scratch / "config")
    settings = ["--snakefile", str(ROOT / "Snakefile"), "--config", f"releases=[{RELEASE}]", f"data_dir={data}"]
    built = measure("env", f"PYTHONPATH={ROOT / 'src'}", *SNAKEMAKE, *settings, cwd=scratch)

    heading("run", "seconds", "largest job, GB")
    row("with the eight tables", f"{built.seconds:.0f}", f"{built.peak_gb:.2f}")

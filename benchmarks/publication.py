"""NHANES 2017-2018 with USDA's eight tables, against the first release of surveycells with `print: all`."""

import os
import shutil
import subprocess
from pathlib import Path

from benchmarks.measuring import ROOT, SNAKEMAKE, Measured, heading, measure, row, verdict

RELEASE = "nhanes-2017-2018"
EARLIER = "2d4ff4a"


def run(scratch: Path) -> None:
    data = Path(os.environ.get("DATA_DIR", "data")).resolve()
    if not any(data.glob("DR1IFF_J.*")):
        print(f"Skipped: the NHANES files are not in {data}. Name their folder with DATA_DIR=.")
        return
    (earlier := scratch / "code").mkdir()
    checkout = subprocess.run(["git", "archive", EARLIER], cwd=ROOT, capture_output=True, check=True).stdout
    subprocess.run(["tar", "-x"], cwd=earlier, input=checkout, check=True)
    with (earlier / f"config/releases/{RELEASE}.yaml").open("a") as file:
        file.write("\nreport: {print: all}\n")
    measure(SNAKEMAKE[0], "-m", "compileall", "-q", earlier / "src")
    before, now = _build(earlier, scratch / "before", data), _build(ROOT, scratch / "now", data)

    heading("run", "seconds", "largest job, GB")
    row(f"commit {EARLIER}, with `print: all`", f"{before.seconds:.0f}", f"{before.peak_gb:.2f}")
    row("with the eight tables", f"{now.seconds:.0f}", f"{now.peak_gb:.2f}")
    print()
    verdict("the time over the earlier one", now.seconds / before.seconds, at_most=1)
    verdict("the peak memory over the earlier one", now.peak_gb / before.peak_gb, at_most=0.5)


def _build(code: Path, study: Path, data: Path) -> Measured:
    shutil.copytree(code / "config", study / "config")
    settings = ["--snakefile", str(code / "Snakefile"), "--config", f"releases=[{RELEASE}]", f"data_dir={data}"]
    return measure("env", f"PYTHONPATH={code / 'src'}", *SNAKEMAKE, *settings, cwd=study)

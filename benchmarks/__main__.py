import argparse
import os
import platform
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import (
    beside_duckdb,
    estimation,
    food_sources,
    publication,
    records,
    scale,
    size_of_tests,
    usual_foods,
    usual_intake,
    whole_release,
)

PARTS = {"estimation": estimation.run, "release": whole_release.run, "scale": scale.run, "records": records.run}
PARTS |= {"publication": publication.run, "usual": usual_intake.run, "foods": usual_foods.run}
PARTS |= {"duckdb": beside_duckdb.run, "sources": food_sources.run, "size": size_of_tests.run}

parser = argparse.ArgumentParser(prog="make bench BENCH=", description="Speed and memory.")
parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; the default is all")
chosen = parser.parse_args().parts or list(PARTS)
if unknown := set(chosen) - set(PARTS):
    parser.error(f"there is no part '{min(unknown)}'")
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for part in chosen:
    with TemporaryDirectory(prefix="surveycells-") as scratch:
        print(f"\n## {part}\n", flush=True)
        PARTS[part](Path(scratch))

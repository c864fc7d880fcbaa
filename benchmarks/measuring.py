"""Time and memory of another process, and a verdict on a target."""

import os
import re
import shlex
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "8"]


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_gb: float  # of the largest single process
    output: str
    processor_seconds: float  # of all its processes and threads


def measure(*command: str | Path, cwd: Path = ROOT) -> Measured:
    """Through a new small process, as a child's peak memory starts from its parent's."""
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-S", __file__, *command], cwd=cwd, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr[-3000:]}")
    output, _, usage = done.stdout.rstrip().rpartition("\n")
    kilobytes, processor_seconds = map(float, usage.split())
    return Measured(seconds, kilobytes / 1e6, output, processor_seconds)


def job_commands(study: Path) -> dict[str, list[str]]:
    """Each job's own command, by the name of its log."""
    planned = [*SNAKEMAKE, "--snakefile", str(ROOT / "Snakefile"), "--dry-run", "--forceall", "--printshellcmds"]
    found = re.findall(r"(env .*/(\S+)\.log) \|\| exit", measure(*planned, cwd=study).output)
    return {step: shlex.split(command) for command, step in found}


def row(*entries: object) -> None:
    print("|", " | ".join(map(str, entries)), "|", flush=True)


def heading(*names: str) -> None:
    row(*names)
    print("|---" * len(names) + "|")


def verdict(what: str, value: float, *, at_most: float = float("inf"), at_least: float = 0) -> None:
    target = f"at least {at_least:g}" if at_least else f"at most {at_most:g}"
    print(f"{'Met' if at_least <= value <= at_most else 'MISSED'}: {what} is {value:,.3g}; the target is {target}.")


if __name__ == "__main__":
    _, status, usage = os.wait4(os.spawnvp(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
    print(f"\n{usage.ru_maxrss // (1024 if sys.platform == 'darwin' else 1)} {usage.ru_utime + usage.ru_stime}")
    sys.exit(status != 0)

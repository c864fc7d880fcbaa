"""What `onstart`, `onsuccess` and `onerror` do: hold the folder for one run, and end with our own lines."""

import atexit
import contextlib
import fcntl
import gc
import re
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

from surveycells.pipeline.receipts import FOLDER

_WORTH_REPEATING = re.compile(r"error: |warning: |Report: |Archived |.* already holds this build")
_last_lines: dict[str, str] = {}

# Snakemake imports pandas to compare params. Collecting among so many objects would add a third to an idle run.
gc.set_threshold(100_000)
atexit.register(gc.freeze)


def say_last(*lines: str) -> None:
    """After Snakemake's own closing lines. A doubt that two jobs word differently is said once."""
    for line in lines:
        _last_lines.setdefault(line.partition(". ")[0] if line.startswith("warning:") else line, line)


@atexit.register
def _close() -> None:
    for line in sorted(
        _last_lines.values(), key=lambda line: (line.startswith("error:"), not line.startswith("warning:"))
    ):
        print(line, file=sys.stderr)


class Run:
    def start(self) -> None:
        """The system drops this lock when the run ends in any way, so a killed run leaves none."""
        Path(FOLDER).mkdir(exist_ok=True)
        self._lock, self._logs = Path(FOLDER, "lock").open("w"), _dated_logs()  # noqa: SIM115
        with contextlib.suppress(OSError):  # a file system without locks
            try:
                fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise WorkflowError("Another run is working in this folder. Wait for it to end.") from None

    def end(self) -> None:
        """Repeats what this run's jobs had to say."""
        for log, _ in sorted(_dated_logs() - self._logs, key=lambda entry: entry[1]):
            lines = log.read_text(errors="replace").splitlines()
            say_last(*(line for line in lines if _WORTH_REPEATING.match(line)))


def _dated_logs() -> set[tuple[Path, int]]:
    return {(log, log.stat().st_mtime_ns) for log in Path("logs").glob("**/*.log")}

"""What `onstart`, `onsuccess` and `onerror` do: hold the folder for one run, and end with our own lines."""

import atexit
import contextlib
import fcntl
import gc
import threading
from pathlib import Path

from snakemake.exceptions import WorkflowError

from surveycells.messages import Message, show
from surveycells.pipeline.job_messages import clear_messages, read_messages
from surveycells.pipeline.receipts import FOLDER

_ORDER = ("warning", "result", "error")
_last_messages: dict[str, Message] = {}

# Snakemake imports pandas to compare params. Collecting among so many objects would add a third to an idle run.
gc.set_threshold(100_000)
atexit.register(gc.freeze)


def say_last(message: Message) -> None:
    """After Snakemake's own closing lines. A doubt that two jobs word differently is said once."""
    _last_messages.setdefault(message.topic or message.text, message)


@atexit.register
def _close() -> None:
    for message in sorted(_last_messages.values(), key=lambda message: _ORDER.index(message.kind)):
        show(message)


class Run:
    def start(self) -> None:
        """The system drops this lock when the run ends in any way, so a killed run leaves none."""
        Path(FOLDER).mkdir(exist_ok=True)
        self._lock = Path(FOLDER, "lock").open("w")  # noqa: SIM115
        with contextlib.suppress(OSError):  # a file system without locks
            try:
                fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise WorkflowError("Another run is working in this folder. Wait for it to end.") from None
        clear_messages(Path())
        for marker in Path(FOLDER).glob("*/confirmed*"):  # of a run that failed after `confirm`
            marker.unlink()

    def end(self) -> None:
        """Repeats what this run's jobs had to say."""
        for message in read_messages(Path()):
            say_last(message)
        _cancel_scheduler_timers()


def _cancel_scheduler_timers() -> None:
    """Snakemake sets a timer of a second with each job that it starts, and Python would wait for the last one."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer) and _is_the_schedulers(thread):
            thread.cancel()


def _is_the_schedulers(timer: threading.Timer) -> bool:
    module = getattr(timer.function, "__module__", None) or ""
    return module.startswith("snakemake.scheduling")

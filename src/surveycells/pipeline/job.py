"""What a rule's command runs: `python -m surveycells.pipeline.job MODULE.FUNCTION JSON LOG`, a function of steps/.

That function is handed the job, and by name the settings that its rule depends on.
"""

import contextlib
import gc
import importlib
import io
import json
import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from surveycells.doubts import Accepted, Doubt, report_doubts, still_open
from surveycells.errors import InputError
from surveycells.files import FileDigests, file_digest
from surveycells.messages import Message, run_plainly, show
from surveycells.pipeline.job_messages import leave_messages
from surveycells.pipeline.receipts import Receipt
from surveycells.pipeline.staleness import Staleness

if TYPE_CHECKING:  # loading the model of a release file takes half a second, and the last jobs of a build need none
    from surveycells.pipeline.build import Build
    from surveycells.pipeline.study import Study


@dataclass(frozen=True)
class Plan:
    """What a job is told of its release, in place of reading the release file."""

    settings: dict[str, Any]
    digests: dict[str, str]  # of what any job of the release depends on


@dataclass
class Job:
    say: Callable[[Message], object]
    config: dict[str, Any]
    root: Path
    files: FileDigests
    code_digests: dict[str, str]
    wildcards: dict[str, str]
    input: dict[str, Any]  # a path, or a list of them, by the rule's name for it
    output: dict[str, Any]
    params: dict[str, Any] = field(default_factory=dict)
    step: str = ""
    depends: dict[str, str] = field(default_factory=dict)
    times_edited: int = 0
    plan: Plan | None = None

    @classmethod
    def described(cls, description: str, say: Callable[[Message], object]) -> "Job":
        told = json.loads(description)
        told["root"] = Path(told["root"])
        told["files"] = FileDigests(told.get("files", {}))
        told["input"] = _as_paths(told["input"])
        told["output"] = _as_paths(told["output"])
        told["plan"] = Plan(**told["plan"]) if "plan" in told else None
        return cls(say, **told)

    @cached_property
    def study(self) -> "Study":
        from surveycells.pipeline.study import Config, Study

        return Study(Config(**self.config), self.root, self.files, self.code_digests)

    @cached_property
    def _staleness(self) -> Staleness:
        return Staleness(self.root, self.files, self._dependency_digest)

    def _dependency_digest(self, release: str, name: str) -> str:
        if self.plan and release == self.id and name in self.plan.digests:
            return self.plan.digests[name]
        return self.study.dependency_digest(release, name)

    @property
    def id(self) -> str:
        return self.wildcards["release"]

    @property
    def build(self) -> "Build":
        return self.study.build(self.id)

    def report_doubts(self, doubts: Iterable[Doubt], strict: bool, accept: Accepted) -> list[Doubt]:
        """An archive is reproduced even if this version has doubts that its own had not."""
        if self.config["reproduce"]:
            return still_open(doubts, accept)
        return report_doubts(doubts, strict, accept)

    def require_current(self, paths: Iterable[Path]) -> dict[str, str]:
        """Returns their digests."""
        digests = {str(path): self.files.digest(path) for path in paths}
        for path, digest in digests.items():
            _refuse_for(self._staleness.why_stale(path, digest))
        return digests

    def require_fit_to_publish(self, products: Iterable[Path]) -> None:
        _refuse_for(self._staleness.why_unfit(map(str, products)))

    def require_as_planned(self) -> None:
        for name, digest in self.depends.items():
            if self.study.dependency_digest(self.id, name) != digest:
                raise InputError(f"`{name}` of {self.id} changed while the workflow was running. Run it again.")


def _refuse_for(reason: str | None) -> None:
    if reason:
        raise InputError(
            f"{reason}, so its figures may be stale. If a file was edited during this run, run it again. Otherwise "
            "Snakemake's records were lost or overruled, as by --touch: run once with --forceall."
        )


def run(function: str, description: str, say: Callable[[Message], object] = show) -> int:
    """A step's function returns any files that it wrote besides its rule's outputs."""
    job = Job.described(description, say)
    module, _, name = function.partition(".")
    carry_out = getattr(importlib.import_module(f"surveycells.pipeline.steps.{module}"), name)
    if not job.step:
        carry_out(job)
        return 0
    if job.plan:
        inputs = job.require_current(_flat(job.input))
        also_written = carry_out(job, **job.plan.settings)
    else:
        inputs, also_written = _run_from_release_file(job, carry_out)
    outputs = {str(path): file_digest(path) for path in [*_flat(job.output), *(also_written or [])]}
    Receipt(job.id, job.step, job.depends, inputs, outputs, job.times_edited).write(job.root)
    return 0


def _run_from_release_file(job: Job, carry_out: Callable[..., Any]) -> tuple[dict[str, str], Any]:
    """Returns the digests of the inputs that other jobs made, and what the step's function returned."""
    from surveycells.keys.validation import at_their_lines
    from surveycells.release.settings import is_setting, setting

    job.require_as_planned()
    source_files = {*job.build.document.files, *job.build.raw.values(), *job.build.sources.values()}
    inputs = job.require_current(path for path in _flat(job.input) if path not in source_files)
    settings = {name: setting(job.build.release, name) for name in job.depends if is_setting(name)}
    with at_their_lines(job.build.document):
        returned = carry_out(job, **settings)
    job.require_as_planned()
    return inputs, returned


def _as_paths(named: dict[str, Any]) -> dict[str, Any]:
    return {name: Path(each) if isinstance(each, str) else [*map(Path, each)] for name, each in named.items()}


def _flat(named: dict[str, Any]) -> list[Path]:
    return [path for each in named.values() for path in (each if isinstance(each, list) else [each])]


class _Logged(io.TextIOBase):
    """The terminal, and the log too. A pipe to `tee` would hide the job's failure wherever `pipefail` is off."""

    def __init__(self, terminal: TextIO, log: Path) -> None:
        self._terminal, self._log = terminal, log
        self._append("", mode="w")

    def write(self, text: str) -> int:
        self._append(text)
        self._terminal.write(text)
        self._terminal.flush()
        return len(text)

    def _append(self, text: str, mode: str = "a") -> None:
        with contextlib.suppress(OSError), self._log.open(mode, encoding="utf-8", errors="backslashreplace") as file:
            file.write(text)


def main(function: str, description: str, log: str) -> int:
    sys.stdout = sys.stderr = _Logged(sys.stderr, Path(log))
    messages: list[Message] = []

    def say(message: Message) -> None:
        show(message)
        messages.append(message)

    status = run_plainly(lambda: run(function, description, say), say)
    with contextlib.suppress(OSError):  # a full disk, which has been reported
        leave_messages(Path(json.loads(description)["root"]), messages)
    return status


if __name__ == "__main__":
    # A job is short and makes little cyclic garbage. Collecting it would take a third of the PDF's time, and tearing
    # the interpreter down a tenth of a second; every output is on disk by then.
    gc.disable()
    os._exit(main(*sys.argv[1:]))

"""What a rule's command runs: `python -m surveycells.pipeline.job MODULE.FUNCTION JSON`, a function of steps/."""

import gc
import importlib
import json
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from surveycells.doubts import Doubt, report_doubts, still_open
from surveycells.errors import InputError, run_plainly
from surveycells.files import file_digest
from surveycells.keys.validation import at_their_lines
from surveycells.pipeline.build import Build
from surveycells.pipeline.receipts import Receipt
from surveycells.pipeline.study import Config, Study
from surveycells.release.model import Release


@dataclass(frozen=True)
class Job:
    study: Study
    wildcards: dict[str, str]
    input: dict[str, Any]  # a path, or a list of them, by the rule's name for it
    output: dict[str, Any]
    params: dict[str, Any] = field(default_factory=dict)
    step: str = ""
    depends: dict[str, str] = field(default_factory=dict)
    repairs: int = 0

    @property
    def id(self) -> str:
        return self.wildcards["release"]

    @property
    def build(self) -> Build:
        return self.study.build(self.id)

    @cached_property
    def release(self) -> Release:
        """Only what the rule says that it depends on."""
        return self.build.release.only(self.depends)

    def report_doubts(self, doubts: Iterable[Doubt]) -> list[Doubt]:
        """An archive is reproduced even if this version has doubts that its own had not."""
        return (still_open if self.study.config.reproduce else report_doubts)(doubts, self.release)

    def require_current(self, paths: Iterable[Path]) -> dict[str, str]:
        """Returns their digests."""
        digests = {str(path): self.study.digest(path) for path in paths}
        if reason := next(filter(None, (self.study.why_stale(*entry) for entry in digests.items())), None):
            raise InputError(
                f"{reason}, so its figures may be stale. If a file was edited during this run, run it again. Otherwise "
                "Snakemake's records were lost or overruled, as by --touch: run once with --forceall."
            )
        return digests

    def require_as_planned(self) -> None:
        if changed := [name for name, digest in self.depends.items() if self.study.facet(self.id, name) != digest]:
            raise InputError(f"`{changed[0]}` of {self.id} changed while the workflow was running. Run it again.")


def run(function: str, description: str) -> int:
    """A step's function returns any files that it wrote besides its rule's outputs."""
    told = json.loads(description)
    study = Study(Config(**told.pop("config")), Path(told.pop("root")), told.pop("known"))
    job = Job(study, **told | {key: _as_paths(told[key]) for key in ("input", "output")})
    module, _, name = function.partition(".")
    carry_out = getattr(importlib.import_module(f"surveycells.pipeline.steps.{module}"), name)
    if not job.step:
        carry_out(job)
        return 0
    job.require_as_planned()
    outside = {*job.build.document.files, *job.build.raw.values(), *job.build.sources.values()}
    inputs = job.require_current(path for path in _flat(job.input) if path not in outside)
    with at_their_lines(job.build.document):
        also_written = carry_out(job) or []
    job.require_as_planned()
    outputs = {str(path): file_digest(path) for path in [*_flat(job.output), *also_written]}
    Receipt(job.id, job.step, job.depends, inputs, outputs, job.repairs).write(study.root)
    return 0


def _as_paths(named: dict[str, Any]) -> dict[str, Any]:
    return {name: Path(each) if isinstance(each, str) else [*map(Path, each)] for name, each in named.items()}


def _flat(named: dict[str, Any]) -> list[Path]:
    return [path for each in named.values() for path in (each if isinstance(each, list) else [each])]


if __name__ == "__main__":
    # A job is short and makes little cyclic garbage. Collecting it would take a third of the PDF's time, and tearing
    # the interpreter down a tenth of a second; every output is on disk by then.
    gc.disable()
    status = run_plainly(lambda: run(*sys.argv[1:]))
    sys.stdout.flush()
    os._exit(status)

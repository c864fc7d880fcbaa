"""The input and params functions of the rules. They read files, and write none."""

import contextlib
import json
import shlex
import sys
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

from snakemake.io import ancient, contains_wildcard, expand

from surveycells.errors import InputError
from surveycells.keys.inputs import input_name
from surveycells.keys.validation import validated
from surveycells.keys.yaml_text import Document
from surveycells.messages import Message, plain_warnings
from surveycells.pipeline.build import Build
from surveycells.pipeline.handlers import say_last
from surveycells.pipeline.receipts import FOLDER
from surveycells.pipeline.staleness import Staleness
from surveycells.pipeline.study import Config, Study
from surveycells.places import PACKAGE
from surveycells.release.settings import is_setting, setting

OfJob = Callable[[Any], Any]  # from a job's wildcards
_CODE = ("code:all", "code:statistics")
_UNPACKING = dict.fromkeys((".gz", ".xz", ".bz2", ".zip", ".rds", ".rdata", ".rda", ".xlsx", ".zsav"), 8)


class Graph:
    def __init__(self, config: Mapping[str, Any], root: Callable[[], Path]) -> None:
        self.config = validated(Config, Document(Config.ours(config), {}), "config.yaml or --config")
        in_checkout = [f"PYTHONPATH={PACKAGE.parent}"] if PACKAGE.parent.name == "src" else []
        self.python = shlex.join(["env", *in_checkout, sys.executable, "-P"])  # a checkout's jobs run its own code
        self.faults = cache(self._faults)
        self._times_edited = cache(self._count_edits)
        self._root = root
        self._asked: set[str] = set()
        self._dependencies: set[str] = set()  # of all rules, with their wildcards
        self._run = uuid.uuid4().hex  # so that no run takes the marker of another's `confirm` for its own

    @cached_property
    def study(self) -> Study:
        return Study(self.config, self._root())

    @cached_property
    def _staleness(self) -> Staleness:
        return Staleness(self.study.root, self.study.files, self.study.dependency_digest)

    def of_build(self, take: Callable[..., Any]) -> OfJob:
        """`take(build, **other wildcards)`, or nothing for a release that cannot be built."""

        def function(wildcards: Any) -> Any:
            others = dict(wildcards.items())
            release = others.pop("release")
            if self.faults(release):
                return []
            return take(self.study.build(release), **others)

        return function

    def source_files(
        self, step: str, files: Callable[..., Sequence[Path]] = lambda build, **_: build.document.files
    ) -> OfJob:
        """Files that no rule of ours makes; by default the release file. A new date alone does not count.

        Snakemake takes braces in a path for a wildcard, and has no way to escape them. Such a file is left out, and
        its digest among the params stands for it.
        """

        def function(wildcards: Any) -> list[str]:
            if self.faults(wildcards.release):
                return [f"{FOLDER}/{wildcards.release}/refused"]
            receipt = self._staleness.receipts.get((wildcards.release, _filled(step, wildcards)))
            unchanged = receipt.outputs if receipt and not self._staleness.changed(receipt) else ()
            made = min(map(_date, unchanged), default=float("inf"))
            paths = [str(path) for path in self.of_build(files)(wildcards) if not contains_wildcard(str(path))]
            return [ancient(path) if _date(path) > made else path for path in paths]

        return function

    def depends(self, step: str, *names: str) -> dict[str, Callable[..., Any]]:
        """A param with the digests of each kind; `times_edited`, which rises when an output is edited; and `job`."""
        self._dependencies.update(names)

        def digests(some: Sequence[str], wildcards: Any) -> dict[str, str]:
            if self.faults(wildcards.release):
                return {}
            filled = [_filled(name, wildcards) for name in some]
            return {name: self.study.dependency_digest(wildcards.release, name) for name in filled}

        def times_edited(wildcards: Any) -> int:
            return self._times_edited(wildcards.release, _filled(step, wildcards))

        def receipt(wildcards: Any) -> dict[str, Any]:
            depends = digests(names, wildcards)
            return {"step": _filled(step, wildcards), "depends": depends, "times_edited": times_edited(wildcards)}

        by_kind: dict[str, list[str]] = {}
        for name in names:
            by_kind.setdefault(name.partition(":")[0], []).append(name)
        params = {f"{kind}_digest": partial(digests, own) for kind, own in by_kind.items()}
        return {**params, "times_edited": times_edited, "job": self._job(receipt)}

    def if_used(self, *keys: str, **paths: str) -> OfJob:
        """Inputs that a job needs only where the release has one of these keys. Otherwise it waits for nothing."""

        def used(build: Build) -> dict[str, str]:
            if not any(getattr(build.release, key) for key in keys):
                return {}
            return {name: path.format(release=build.id) for name, path in paths.items()}

        return self.of_build(used)

    def job(self, params: OfJob = lambda _: {}) -> Callable[..., list[str]]:
        """For a rule that leaves no receipt."""
        return self._job(lambda wildcards: {"params": params(wildcards)})

    def _job(self, more: OfJob) -> Callable[..., list[str]]:
        """The Python to run, and all that a job is told. That is on its command line, so no other run can change it."""

        def function(wildcards: Any, input: Any, output: Any) -> list[str]:
            files = {"wildcards": wildcards, "input": input, "output": output}
            told: dict[str, Any] = {key: dict(named.items()) for key, named in files.items()}
            told |= more(wildcards)
            told["config"] = self.config.model_dump()
            told["root"] = str(self.study.root)
            told["code_digests"] = {name: self.study.dependency_digest("", name) for name in _CODE}
            if told.get("depends"):
                build = self.study.build(wildcards.release)
                told["files"] = dict(self.study.files.entry(path) for path in build.raw.values() if path.is_file())
                if "release_file" not in told["input"]:
                    told["plan"] = self._plan(build, told["depends"])
            return [self.python, json.dumps(told)]

        return function

    def _plan(self, build: Build, depends: Iterable[str]) -> dict[str, Any]:
        """For a job that does not read the release file: the fields of a `Plan`."""
        wildcards = {"extract": list(build.inputs), "name": list(build.printed_tables)}
        wildcards["member"] = [input_name(member, "") for member in build.surveys]
        names = sorted(name for pattern in self._dependencies for name in expand(pattern, **wildcards))
        return {
            "settings": {name: setting(build.release, name) for name in depends if is_setting(name)},
            "digests": {name: self.study.dependency_digest(build.id, name) for name in names},
        }

    def products(self, *patterns: Any, evidence: str = "") -> OfJob:
        """Of every listed release. Asking for `evidence` also puts it into the report."""

        def function(_: Any) -> list[str]:
            self._asked.add(evidence)
            releases = self.config.releases
            if releases and all(map(self.faults, releases)):
                return ["a release that can be built"]  # so that a dry run fails too
            return [path for release in releases for path in self._products(release, patterns)]

        return function

    def _products(self, release: str, patterns: Sequence[Any]) -> list[str]:
        if self.faults(release):
            return [f"{FOLDER}/{release}/refused"]
        inputs = self.study.build(release).inputs
        paths = {pattern.format(release=release, extract=name): None for pattern in patterns for name in inputs}
        existing = [path for path in paths if (self.study.root / path).exists()]
        if self._are_stale(existing):
            return [*paths, f"{FOLDER}/{release}/confirmed.{self._run}"]
        return list(paths)

    def evidence(self, **tables: Sequence[str]) -> OfJob:
        """By target: those that were asked for, and those that are there and still hold."""

        def function(wildcards: Any) -> dict[str, list[str]]:
            release = wildcards.release
            if self.faults(release):
                return {}
            asked = self._asked if release in self.config.releases else ()
            found = {}
            for target, patterns in tables.items():
                files = [pattern.format(release=release) for pattern in patterns]
                if target in asked or not self._are_stale(files):
                    found[target] = files
            return found

        return function

    @cached_property
    def downloads(self) -> dict[str, dict[str, Any]]:
        """Missing raw files only, so that Snakemake never takes one that is there for an output, and removes it."""
        found: dict[str, dict[str, Any]] = {}
        if not self.config.download:
            return found
        for file in self.study.folder(self.config.config_dir).glob("releases/*.yaml"):
            with contextlib.suppress(InputError):
                build = self.study.build(file.stem)
                for name, spec in build.inputs.items():
                    path = build.raw.get(name)
                    if path and not path.exists() and not contains_wildcard(str(path)):
                        found[str(path)] = {"url": spec.url, "sha256": spec.sha256}
        return found

    def memory(self, megabytes_an_estimate: float = 0.01) -> Callable[..., int]:
        """To ask of a cluster. It errs high."""

        def function(wildcards: Any, input: Any) -> int:
            count = self.of_build(lambda build, **_: build.release.estimate_count())(wildcards)
            files = [path for path in map(Path, input) if path.is_file()]
            size = sum(path.stat().st_size * _UNPACKING.get(path.suffix.lower(), 1) for path in files)
            return 1000 + round(megabytes_an_estimate * (count or 0)) + 4 * size // 2**20

        return function

    def _are_stale(self, paths: Sequence[str]) -> bool:
        try:
            return bool(self._staleness.why_unfit(str(self.study.root / path) for path in paths))
        except InputError:  # it rests on a release that is no longer there
            return True

    def _count_edits(self, release: str, step: str) -> int:
        if not (receipt := self._staleness.receipts.get((release, step))):
            return 0
        # Snakemake knows nothing of the figures and optional tables that `publish` writes, so it misses none.
        lost_a_file = step == "publish" and not all((self.study.root / path).exists() for path in receipt.outputs)
        if lost_a_file or self._staleness.edited_outputs(receipt):
            return receipt.times_edited + 1
        return receipt.times_edited

    def _faults(self, release: str) -> Sequence[str]:
        try:
            with plain_warnings(say_last):
                _require_downloadable(self.study.sound_build(release))
        except InputError as error:
            for problem in error.problems:
                say_last(Message("error", problem))
            return error.problems
        return ()


def command(function: str) -> str:
    """Runs a function of steps/. It fails if that does, whatever prefix and suffix the user gives the shell."""
    job = f"{{params.job[0]}} -m surveycells.pipeline.job {function} {{params.job[1]:q}} {{log:q}}"
    return f"{job} || exit 1; true"  # a suffix, which may start a pipe, goes on from `true`


def _require_downloadable(build: Build) -> None:
    for path in build.raw.values():
        if not path.exists() and contains_wildcard(str(path)):
            raise InputError(
                f"{path}: Snakemake cannot download to a path with braces. Rename the folder, or put the file there."
            )


def _filled(pattern: str, wildcards: Any) -> str:
    return pattern.format_map(dict(wildcards.items()))


def _date(path: str | Path) -> float:
    return Path(path).stat().st_mtime if Path(path).exists() else 0.0

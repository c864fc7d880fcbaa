"""The releases of a working folder, and the digests of what their jobs depend on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import Field
from pydantic_core import to_jsonable_python

from surveycells.audit.bundle import Bundle
from surveycells.audit.environment import software_digest
from surveycells.doubts import gathered_doubts, report_doubts, still_open
from surveycells.errors import InputError, Problems, did_you_mean, nearest
from surveycells.extracts.finding import require_digest
from surveycells.files import FileDigests, value_digest
from surveycells.keys.section import OneOrMore, Section
from surveycells.pipeline.build import Build, archived_build, locate, require_independent, require_usable_id
from surveycells.release.load import read_release_document, release_from, require_tables
from surveycells.release.settings import setting

_DIGEST_LENGTH = 20


class Config(Section):
    releases: OneOrMore[str] = Field(description="The releases to build.")
    data_dir: str = Field("data", description="The folder of the raw files.")
    config_dir: str = Field("config", description="The folder that holds `releases/` and `reference/`.")
    download: bool = Field(False, description="Fetch missing inputs that have a `url`.")
    reproduce: str | None = Field(None, description="Set by `surveycells reproduce`: the archive to build from.")

    @classmethod
    def ours(cls, config: Mapping[str, Any]) -> dict[str, Any]:
        """Other keys are for the user's own rules, unless they look like a slip for one of these."""
        return {key: value for key, value in config.items() if nearest(str(key), cls.keys(), likeness=0.85)}


@dataclass
class Study:
    config: Config
    root: Path  # a module's prefix
    files: FileDigests = field(default_factory=FileDigests)
    code_digests: dict[str, str] = field(default_factory=dict)  # those that have been taken
    _builds: dict[str, Build] = field(default_factory=dict)
    _setting_digests: dict[tuple[str, str], str] = field(default_factory=dict)

    def folder(self, name: str | Path) -> Path:
        """Under a prefix it is made absolute, or Snakemake would put the prefix before it."""
        path = Path(name).expanduser()
        if self.root == Path():
            return path
        if not path.exists() and (self.root / path).exists():
            path = self.root / path
        return path.absolute()

    def build(self, release_id: str) -> Build:
        if release_id not in self._builds:
            require_usable_id(release_id)
            archive, data_dir = self.config.reproduce, self.folder(self.config.data_dir)
            build = archived_build(Bundle(Path(archive)), data_dir) if archive else self._found(release_id, data_dir)
            self._builds[release_id] = build
        return self._builds[release_id]

    def _found(self, release_id: str, data_dir: Path) -> Build:
        file = self.folder(self.config.config_dir) / "releases" / f"{release_id}.yaml"
        if not file.exists():
            known = [path.stem for path in sorted(file.parent.glob("*.yaml"))]
            hint = did_you_mean(release_id, known) or f" The releases here are: {', '.join(known) or 'none'}."
            raise InputError(f"{file}: there is no such release file.{hint}")
        with gathered_doubts() as doubts:
            document, problems = read_release_document(file), Problems()
            release, archives = release_from(document, str(file)), (self.root / "reports/archive")
            require_tables(release, str(file))
            build = locate(release, document, data_dir, self.folder(archives), problems, self.config.download)
        problems.raise_any()
        return replace(build, doubts=still_open(doubts, release.accepted))

    def sound_build(self, release: str, comparing: tuple[str, ...] = ()) -> Build:
        if release in comparing:
            key = self.build(comparing[-1]).release.key_that_needs(release)
            raise InputError(f"{key}: {' needs '.join([*comparing, release])}. Compare in one direction only.")
        build = self.build(release)
        if self.config.reproduce:
            return build
        report_doubts(build.doubts, build.release.strict, build.release.accepted)
        for name, path in build.raw.items():
            if path.exists():
                require_digest(name, build.inputs[name], path, self.files.digest(path))
        others = [self.sound_build(other, (*comparing, release)) for other in build.release.other_releases()]
        require_independent(build, others, self.files.digest)
        return build

    def dependency_digest(self, release_id: str, name: str) -> str:
        """Of something that a rule depends on. The names are explained in workflow/Snakefile."""
        kind, _, part = name.partition(":")
        if kind == "code":
            if name not in self.code_digests:
                self.code_digests[name] = software_digest(with_presentation=part == "all")[:_DIGEST_LENGTH]
            return self.code_digests[name]
        build = self.build(release_id)
        if kind == "raw":
            return _digest([build.raw[part].name, self.files.digest(build.raw[part])] if part in build.raw else None)
        if kind == "reading":
            return _digest(build.reading(part) if part in build.inputs else None)
        if kind == "sources":
            files = {name: self.files.digest(path) for name, path in build.sources.items()}
            return _digest([files, [str(each) for each in build.doubts]])
        if kind == "printed":
            return _digest([build.printed_tables.get(part), [self.files.digest(path) for path in build.appearance]])
        if (release_id, name) not in self._setting_digests:
            self._setting_digests[release_id, name] = _digest(setting(build.release, name))
        return self._setting_digests[release_id, name]


def _digest(value: Any) -> str:
    return value_digest(value, _as_json)[:_DIGEST_LENGTH]


def _as_json(value: Any) -> Any:
    """Pydantic's serializers for our classes would first have to be built, in every job."""
    if isinstance(value, Section):
        return {name: getattr(value, name) for name in type(value).model_fields} | (value.model_extra or {})
    if is_dataclass(value):
        return {each.name: getattr(value, each.name) for each in fields(value)}
    return to_jsonable_python(value)

"""The published files of one revision: reports/ID/, or the payload of an archive."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from surveycells.audit.manifest import read_manifest
from surveycells.errors import InputError
from surveycells.estimation.families import families_in
from surveycells.release.load import load_release
from surveycells.release.model import Release
from surveycells.release.result_tables import TABLES, declared

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class Bundle:
    folder: Path
    _tables: dict[str, "pd.DataFrame"] = field(default_factory=dict)

    @classmethod
    def at(cls, path: Path) -> Self:
        """From an archive, reports/ID or results/ID."""
        whole = path.resolve()
        for folder in (path, path / "data", whole.parent.parent / "reports" / whole.name):
            if (folder / "manifest.json").is_file():
                return cls(folder)
        raise InputError(f"{path}: is not an archive or a finished build. Name reports/archive/ID/rN or reports/ID.")

    @cached_property
    def release(self) -> Release:
        return load_release(self.folder / "release.yaml")

    @cached_property
    def completed(self) -> Release:
        """With the items that each family stood for."""
        if not families_in(self.release.items):
            return self.release
        found: dict[str, dict[str, list[str]]] = {}
        for family, level in self.table("items")[["family", "level"]].dropna().to_numpy():
            found.setdefault(family, {})[level] = [level]
        return self.release.with_members(found)

    @cached_property
    def manifest(self) -> dict[str, Any]:
        return read_manifest(self.folder / "manifest.json")

    @property
    def wheel(self) -> str | None:
        """Where an archive holds the code that made it. One of format 1 holds none."""
        version = self.manifest["code"]["version"]
        return f"code/surveycells-{version}-py3-none-any.whl" if self.manifest["format"] > 1 else None

    def has(self, table: str) -> bool:
        return (self.folder / "data" / f"{table}.parquet").is_file()

    def table(self, name: str) -> "pd.DataFrame":
        """One that an earlier format lacks, or that the release had no use for, is empty."""
        # Late: verifying and archiving need no pandas.
        from surveycells.columnar import read_table
        from surveycells.results.frames import result_frame, without_infinities

        if name not in self._tables:
            path = self.folder / "data" / f"{name}.parquet"
            rows = without_infinities(read_table(path)) if self.has(name) else result_frame(declared(name))
            upgraded = TABLES[name].upgraded if name in TABLES else None
            self._tables[name] = upgraded(rows) if upgraded else rows
        return self._tables[name]

    def doubts(self) -> list[dict[str, str]]:
        return self.table("doubts").to_dict("records")

    def source(self, name: str) -> Path:
        return self.folder / "sources" / name

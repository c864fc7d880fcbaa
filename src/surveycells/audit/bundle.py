"""The published files of one revision: reports/ID/, or the payload of an archive."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from surveycells.errors import InputError
from surveycells.files import read_json
from surveycells.release.load import load_release
from surveycells.release.model import Release

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 2  # of the manifest and the archive. Raise it only together with a reader for every earlier one.

# The columns that identify a row.
DIFFED_TABLES = {
    "estimates": ["table", "cell", "item"],
    "cell_diagnostics": ["table", "cell"],
    "icc": ["name", "table", "cell", "category"],
    "differences": ["name", "table", "cell", "item"],
    "trends": ["name", "table", "cell", "item", "release"],
    "usual_intake": ["name", "table", "cell", "statistic"],
}
# Format 1 has none of these, and a release without usual intake lacks its tables. That is as if they were empty.
_OPTIONAL_TABLES = ("doubts", "trends", "usual_intake", "usual_models")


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
    def manifest(self) -> dict[str, Any]:
        path = self.folder / "manifest.json"
        try:
            manifest = read_json(path)
            newer = manifest["format"] > FORMAT
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path}: is damaged. Restore it from a backup, or build it again.") from None
        if newer:
            raise InputError(
                f"{path}: has format {manifest['format']}, and this version reads {FORMAT}. Upgrade surveycells."
            )
        return dict(manifest)

    @property
    def wheel(self) -> str | None:
        """Where an archive holds the code that made it. One of format 1 holds none."""
        version = self.manifest["code"]["version"]
        return f"code/surveycells-{version}-py3-none-any.whl" if self.manifest["format"] > 1 else None

    def has(self, table: str) -> bool:
        return (self.folder / "data" / f"{table}.parquet").is_file()

    def table(self, name: str) -> "pd.DataFrame":
        # Late: verifying and archiving need no pandas.
        from surveycells.columnar import read_table
        from surveycells.results.frames import without_infinities

        if name in _OPTIONAL_TABLES and not self.has(name):
            from surveycells.results.frames import result_table

            return result_table(name, [])
        if name not in self._tables:
            self._tables[name] = without_infinities(read_table(self.folder / "data" / f"{name}.parquet"))
        return self._tables[name]

    def doubts(self) -> list[dict[str, str]]:
        return self.table("doubts").to_dict("records")

    def source(self, name: str) -> Path:
        return self.folder / "sources" / name

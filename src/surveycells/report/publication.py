"""Fills reports/ID/ with what may be published. The report is then made from those files alone."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from surveycells.audit.archive import require_intact
from surveycells.audit.bundle import DIFFED_TABLES, Bundle
from surveycells.columnar import write_table
from surveycells.errors import warn
from surveycells.files import write_bytes, write_text
from surveycells.publishing.withholding import Withholding
from surveycells.release.model import Release
from surveycells.report.public_tables import corrections_summary, items_table, levels_table
from surveycells.report.reference import compare_with_references, read_reference


class Publication:
    """`sources` are the files that the release names, and the manifest of the revision that it supersedes."""

    def __init__(self, release: Release, results: Mapping[str, pd.DataFrame], sources: Mapping[str, Path]) -> None:
        self.release, self.results, self.sources = release, results, sources
        self.withholding = Withholding(release, results["estimates"])
        self.printed = {
            name: self.withholding.of_reference(read_reference(sources[name])) for name in release.references
        }

    def tables(self, variable_labels: Mapping[str, str]) -> dict[str, pd.DataFrame]:
        tables = {name: self.withholding.apply(name, table) for name, table in self.results.items()}
        return tables | {
            "items": items_table(self.release, variable_labels, tables["estimates"]),
            "levels": levels_table(self.release),
            "corrections": corrections_summary(tables["corrections"]),
            "reference": compare_with_references(self.printed, tables),
        }

    def write_sources(self, folder: Path, compared: Mapping[str, pd.DataFrame]) -> None:
        """All that a rebuild needs besides the raw files."""
        release = self.release
        for name in release.assets:
            if name in self.printed:
                write_text(folder / name, self.printed[name].to_csv(index=False, lineterminator="\n"))
            else:
                write_bytes(folder / name, self.sources[name].read_bytes())
        for other, estimates in compared.items():
            items = [item for each in release.differences.values() if each.release == other for item in each.items]
            theirs = self.withholding.without_unpublished(estimates)
            write_table(folder / "compared" / f"{other}.parquet", theirs[theirs["item"].isin(items)])
        if "superseded" in self.sources:
            self._keep_superseded(self.sources["superseded"].parent, folder / "superseded")
        elif release.revision > 1:
            warn(f"revision {release.revision} has no earlier archive here, so its notice cannot show what changed.")

    def _keep_superseded(self, source: Path, target: Path) -> None:
        """Enough of the earlier revision for the correction notice, so that this one can be rebuilt without it."""
        if source.name == "data":
            require_intact(source.parent)
        earlier = Bundle(source)
        for name in ("manifest.json", "release.yaml"):
            write_bytes(target / name, (source / name).read_bytes())
        for name in (*DIFFED_TABLES, "items", "corrections"):
            write_table(target / "data" / f"{name}.parquet", self.withholding.apply(name, earlier.table(name)))

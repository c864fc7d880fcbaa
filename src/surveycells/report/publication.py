"""Fills reports/ID/ with what may be published. The report is then made from those files alone."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from surveycells.audit.archive import require_intact
from surveycells.audit.bundle import Bundle
from surveycells.columnar import write_table
from surveycells.errors import warn
from surveycells.estimation.sample import Sample
from surveycells.files import write_bytes, write_text
from surveycells.publishing.tables import CORRECTIONS, ITEMS
from surveycells.publishing.verdicts import Reason
from surveycells.publishing.withholding import Withholding
from surveycells.release.model import Release
from surveycells.release.result_tables import TABLES, declared, keys_of
from surveycells.report.modelled import with_modelled_rows
from surveycells.report.public_tables import items_table, levels_table
from surveycells.report.reference import compare_with_references, read_reference


class Publication:
    """`sources` are the files that the release names, and the manifest of the revision that it supersedes."""

    def __init__(
        self, release: Release, sample: Sample, results: Mapping[str, pd.DataFrame], sources: Mapping[str, Path]
    ) -> None:
        self._release, self._sample, self._results, self._sources = release, sample, results, sources
        self._listing = release.with_own_modelled()
        self._withholding = Withholding(self._listing, release.least_sizes, sample, results["estimates"])
        self._references = {name: self._reference(sources[name]) for name in release.references}

    def _reference(self, path: Path) -> pd.DataFrame:
        """Printed estimates may equal ours, so they are withheld alike. Printed diagnostics are not."""
        printed = read_reference(path)
        return self._withholding.without_rows_of(printed, Reason.SUPPRESSED) if "item" in printed else printed

    def tables(self) -> dict[str, pd.DataFrame]:
        tables = {}
        for name, rows in self._results.items():
            table = declared(name)
            tables[name] = self._withholding.apply(table, rows, keys_of(table, self._release))
        figures = with_modelled_rows(
            tables["estimates"], self._release.keys_of_models, lambda table, _: tables[table.name]
        )
        return tables | {
            "items": items_table(self._listing, self._sample.persons.about.labels, figures),
            "levels": levels_table(self._release),
            "reference": compare_with_references(self._references, tables),
        }

    def write_sources(self, folder: Path, other_estimates: Mapping[str, pd.DataFrame]) -> None:
        """All that a rebuild needs besides the raw files."""
        release = self._release
        for name in release.assets:
            if name in self._references:
                write_text(folder / name, self._references[name].to_csv(index=False, lineterminator="\n"))
            else:
                write_bytes(folder / name, self._sources[name].read_bytes())
        for other, items in release.other_releases().items():
            theirs = other_estimates[other][other_estimates[other]["item"].isin(items)]
            needed = self._withholding.without_rows_of(theirs, Reason.UNPUBLISHED)
            write_table(folder / "compared" / f"{other}.parquet", needed)
        if "superseded" in self._sources:
            self._keep_superseded(self._sources["superseded"].parent, folder / "superseded")
        elif release.revision > 1:
            warn(f"revision {release.revision} has no earlier archive here, so its notice cannot show what changed.")

    def _keep_superseded(self, source: Path, target: Path) -> None:
        """Enough of the earlier revision for the correction notice, so that this one can be rebuilt without it."""
        if source.name == "data":
            require_intact(source.parent)
        earlier = Bundle(source)
        for name in ("manifest.json", "release.yaml"):
            write_bytes(target / name, (source / name).read_bytes())
        for table in [*(table for table in TABLES.values() if table.sheet), ITEMS, CORRECTIONS]:
            rows = self._withholding.of_earlier(table, earlier.table(table.name), keys_of(table, self._release))
            write_table(target / "data" / f"{table.name}.parquet", rows)

"""Where a release's files go, relative to the working folder."""

from dataclasses import dataclass
from pathlib import Path

RELEASE_ID = r"[A-Za-z0-9][A-Za-z0-9._-]*"
REPORTS = Path("reports")
ARCHIVES = REPORTS / "archive"
INDEX = REPORTS / "index.html"
STATE = Path(".snakemake/surveycells")

RESULT_TABLES = ("cell_diagnostics", "estimates", "icc", "differences")
PUBLIC_TABLES = (*RESULT_TABLES, "items", "sample", "corrections", "reference", "doubts")
EVIDENCE_TABLES = {"simulate": ("coverage", "icc_coverage"), "r_check": ("r_check",)}  # by optional target
SYNTHETIC_INPUTS = ("persons", "totals", "foods")


@dataclass(frozen=True)
class Paths:
    release: str  # its id, or a Snakemake wildcard

    @property
    def results(self) -> Path:
        return Path("results") / self.release

    @property
    def reports(self) -> Path:
        return REPORTS / self.release

    def table(self, name: str) -> Path:
        return self.results / f"{name}.parquet"

    def raw(self, name: str) -> Path:
        return self.results / "raw" / f"{name}.csv"

    def extract(self, name: str) -> Path:
        return self.results / "extracts" / f"{name}.parquet"

    def changes(self, name: str) -> Path:
        return self.results / "extracts" / f"{name}.changes.parquet"

    def exports(self, table: str) -> list[Path]:
        return [self.reports / "data" / f"{table}.{suffix}" for suffix in ("parquet", "csv", "rds")]

    def log(self, step: str) -> Path:
        return Path("logs") / self.release / f"{step}.log"

    def order(self, step: str) -> Path:
        return STATE / self.release / f"{step}.json"

    def receipt(self, step: str) -> Path:
        return STATE / self.release / f"{step}.done.json"

    def outputs(self, step: str) -> list[Path]:
        """What a step always writes."""
        kind, _, extract = step.partition(".")
        published = [self.reports / name for name in ("release.yaml", "data/datapackage.json")]
        return {
            "synthesize": [self.raw(name) for name in SYNTHETIC_INPUTS],
            "ingest": [self.extract(extract), self.changes(extract)],
            "persons": [self.table("persons"), self.table("corrections")],
            "cells": [self.table(name) for name in ("membership", "cells", "cell_diagnostics", "sample")],
            **{name: [self.table(name)] for name in ("psu_totals", "estimates", "icc", "differences")},
            **{name: [self.table(table) for table in tables] for name, tables in EVIDENCE_TABLES.items()},
            "r_files": [self.results / "persons.rds", self.results / "survey.R"],
            "publish": [*(path for table in PUBLIC_TABLES for path in self.exports(table)), *published],
            "workbook": [self.reports / "data/tables.xlsx"],
            "html": [self.reports / "report.html"],
            "pdf": [self.reports / "report.pdf"],
            "manifest": [self.reports / "manifest.json", self.reports / "requirements.txt"],
        }[kind]

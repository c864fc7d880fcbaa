"""The result tables from DataFrames, with no files and no Snakemake."""

import datetime
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from surveycells.analyses.differences.computation import differences
from surveycells.analyses.icc.computation import icc_table
from surveycells.analyses.usual_intake.computation import usual_tables
from surveycells.columnar import Columns
from surveycells.doubts import gathered_doubts, report_doubts
from surveycells.errors import InputError, Problems
from surveycells.estimation.cells import find_cells, level_masks
from surveycells.estimation.diagnostics import cell_diagnostics
from surveycells.estimation.estimates import block_totals, estimates
from surveycells.estimation.sample import Sample
from surveycells.extracts.ingest import Ingestion
from surveycells.extracts.readers.typed import frame_extract
from surveycells.keys.uses import reading_of
from surveycells.keys.validation import at_their_lines
from surveycells.keys.yaml_text import Document
from surveycells.release.load import given_document, read_release_document, release_from, require_consistent
from surveycells.release.model import Release
from surveycells.results.frames import result_table
from surveycells.review.data import reviewed_file
from surveycells.review.settings import doubt_settings

_POSITION = "sc_position"


@dataclass(frozen=True)
class Tables:
    """The tables that a build writes to `results/ID/`. Nothing is withheld from them."""

    cell_diagnostics: pd.DataFrame
    estimates: pd.DataFrame
    icc: pd.DataFrame
    differences: pd.DataFrame
    usual_intake: pd.DataFrame = field(default_factory=partial(result_table, "usual_intake", []))
    usual_models: pd.DataFrame = field(default_factory=partial(result_table, "usual_models", []))


def analyse(
    persons: pd.DataFrame,
    release: Mapping[str, Any] | str | os.PathLike[str],
    *,
    totals: pd.DataFrame | None = None,
    foods: pd.DataFrame | None = None,
    replicates: pd.DataFrame | None = None,
    **inputs: pd.DataFrame,
) -> Tables:
    """Estimate every item of a release in every cell.

    `release` is the path of a release file, or a mapping with the same keys, in which `title`, `date` and `inputs`
    are optional. `persons` has one row a sampled person; pass the whole sample, and narrow it with `population`.
    Pass each other input under its name, unless its columns are in `persons` already.

    Raises `InputError` for a fault in the release or the data, and issues an `InputWarning` for each doubt.
    """
    others = {"totals": totals, "foods": foods, "replicates": replicates, **inputs}
    frames = {"persons": persons, **{name: frame for name, frame in others.items() if frame is not None}}
    if wrong := [name for name, frame in frames.items() if not isinstance(frame, pd.DataFrame)]:
        raise TypeError(f"analyse takes a DataFrame as `{wrong[0]}`")
    problems = Problems()
    with gathered_doubts() as doubts:
        described, document = _release(release, list(frames))
        doubt_settings(described)
        if described.inputs.persons.id == [_POSITION]:
            frames["persons"] = persons.assign(**{_POSITION: np.arange(len(persons))})
        with problems.gathered():
            extracts = {
                name: Ingestion(reading_of(described, name), partial(frame_extract, frame, name), problems).in_memory()
                for name, frame in frames.items()
            }
            joined = reviewed_file(described, extracts, problems)
    with at_their_lines(document):
        problems.raise_any()
    report_doubts(doubts, described)
    described = described.with_levels(joined.about["levels"])
    require_consistent(described, Document(None, {}), "release")
    return _tables(described, Sample(Columns.of_frame(joined.frame, joined.about), described.design))


def _tables(release: Release, sample: Sample) -> Tables:
    cells = find_cells(release, sample, level_masks(release, sample))
    estimated = estimates(release, sample, cells, block_totals(release, sample, cells))
    usual = usual_tables(release, sample)
    return Tables(
        cell_diagnostics(release, sample, cells),
        estimated,
        icc_table(release, sample, cells),
        differences(release, sample, cells, estimated, {}),
        usual["usual_intake"],
        usual["usual_models"],
    )


def _release(given: Mapping[str, Any] | str | os.PathLike[str], inputs: list[str]) -> tuple[Release, Document]:
    if isinstance(given, Mapping):
        document, name = given_document(given), "release"
    else:
        document, name = read_release_document(Path(given)), str(given)
    if document.value.get("pool"):
        raise InputError(f"{name}: a `pool` needs its releases' files, so it needs the workflow.")
    keys = {"title": "Untitled", "date": datetime.date.min, **document.value}
    specs = keys.get("inputs") or {}
    keys["inputs"] = {name: {"path": name, **specs.get(name, {})} for name in inputs}
    if inputs == ["persons"]:
        keys["inputs"]["persons"].setdefault("id", [_POSITION])
    release = release_from(Document(keys, document.places), name)
    if release.corrections or release.compared_releases:
        raise InputError(
            f"{name}: `corrections` and differences from another `release` need files, so they need the workflow. "
            "Remove them for `analyse`."
        )
    return release, document

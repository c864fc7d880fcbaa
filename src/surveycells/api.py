"""The result tables from DataFrames or from a release's files, with no Snakemake."""

import datetime
import os
from collections.abc import Mapping
from dataclasses import field, make_dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from surveycells.analyses import ANALYSES
from surveycells.doubts import gathered_doubts, report_doubts
from surveycells.errors import InputError, Problems
from surveycells.estimation.tables import CELL_DIAGNOSTICS, ESTIMATES
from surveycells.extracts.ingest import Ingestion
from surveycells.extracts.readers.typed import frame_extract
from surveycells.keys.validation import at_their_lines
from surveycells.keys.yaml_text import Document
from surveycells.pipeline.from_files import other_estimates, sample_of
from surveycells.pipeline.in_memory import result_tables, reviewed_sample
from surveycells.release.doubts import doubt_settings
from surveycells.release.load import (
    given_document,
    read_release_document,
    release_from,
    require_consistent,
    require_tables,
)
from surveycells.release.model import Release
from surveycells.release.surveys import surveys_of
from surveycells.results.frames import result_frame

_FROM_FILES = "Give `analyse` the release file and `data_dir`, and no DataFrame."

if TYPE_CHECKING:

    class Tables:
        def __init__(self, *tables: pd.DataFrame, **named: pd.DataFrame) -> None: ...
        def __getattr__(self, name: str) -> pd.DataFrame: ...

else:
    _TABLES = [CELL_DIAGNOSTICS, ESTIMATES, *(table for each in ANALYSES if not each.target for table in each.tables)]
    Tables = make_dataclass(
        "Tables",
        [(table.name, pd.DataFrame, field(default_factory=partial(result_frame, table))) for table in _TABLES],
        namespace={"__doc__": "The tables that a build writes to `results/ID/`. Nothing is withheld from them."},
        frozen=True,
    )
    Tables.__module__ = __name__


def analyse(
    persons: pd.DataFrame | str | os.PathLike[str] | None = None,
    release: Mapping[str, Any] | str | os.PathLike[str] | None = None,
    *,
    data_dir: str | os.PathLike[str] | None = None,
    totals: pd.DataFrame | None = None,
    foods: pd.DataFrame | None = None,
    replicates: pd.DataFrame | None = None,
    **inputs: pd.DataFrame,
) -> Tables:
    """Estimate every item of a release in every cell.

    From files, give only the path of a release file, and the folder of its raw files as `data_dir` if it is not the
    study's own. The tables are then those of a build, with any pool and corrections.

    From DataFrames, `release` is the path of a release file, or a mapping with the same keys, in which `title`,
    `date` and `inputs` are optional. `persons` has one row a sampled person; pass the whole sample, and narrow it with
    `population`. Pass each other input under its name, unless its columns are in `persons` already.

    Raises `InputError` for a fault in the release or the data, and issues an `InputWarning` for each doubt.
    """
    others = {"totals": totals, "foods": foods, "replicates": replicates, **inputs}
    frames = {name: frame for name, frame in others.items() if frame is not None}
    file, *more = [each for each in (persons, release) if each is not None] or [None]
    if isinstance(file, str | os.PathLike) and not (more or frames):
        return _from_files(Path(file), None if data_dir is None else Path(data_dir))
    if release is None or isinstance(data_dir, str | os.PathLike):
        raise TypeError("analyse takes either a release file and `data_dir`, or DataFrames and a release")
    frames = {"persons": persons, **frames, **({} if data_dir is None else {"data_dir": data_dir})}
    if wrong := [name for name, frame in frames.items() if not isinstance(frame, pd.DataFrame)]:
        raise TypeError(f"analyse takes a DataFrame as `{wrong[0]}`")
    problems = Problems()
    with gathered_doubts() as doubts:
        described, document = _release(release, list(frames))
        doubt_settings(described)
        survey = surveys_of(described)[""]
        with problems.gathered():
            extracts = {
                name: Ingestion(survey.reading(name), partial(frame_extract, frame, name), problems).in_memory()
                for name, frame in frames.items()
            }
            described, sample = reviewed_sample(described, extracts, problems)
    with at_their_lines(document):
        problems.raise_any()
    report_doubts(doubts, described.strict, described.accepted)
    require_consistent(described, Document(None, {}), "release")
    return Tables(**result_tables(described, sample, other_estimates={}))


def _from_files(release_file: Path, data_dir: Path | None) -> Tables:
    release, sample, doubts = sample_of(release_file, data_dir)
    report_doubts(doubts, release.strict, release.accepted)
    return Tables(**result_tables(release, sample, other_estimates(release, release_file, data_dir)))


def _release(given: Mapping[str, Any] | str | os.PathLike[str], inputs: list[str]) -> tuple[Release, Document]:
    if isinstance(given, Mapping):
        document, name = given_document(given), "release"
    else:
        document, name = read_release_document(Path(given)), str(given)
    if document.value.get("pool"):
        raise InputError(f"{name}: a `pool` needs its releases' files. {_FROM_FILES}")
    keys = {"title": "Untitled", "date": datetime.date.min, **document.value}
    specs = keys.get("inputs") or {}
    keys["inputs"] = {name: {"path": name, **specs.get(name, {})} for name in inputs}
    release = release_from(Document(keys, document.places), name)
    require_tables(release, name)
    if release.corrections or release.other_releases():
        raise InputError(f"{name}: `corrections` and differences from another `release` need files. {_FROM_FILES}")
    return release, document

"""From a release file and its raw files to the sample, in one process. It writes only to a scratch folder."""

import contextlib
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from surveycells.columnar import write_batches
from surveycells.doubts import Doubt, doubt_again, gathered_doubts
from surveycells.errors import InputError, Problems
from surveycells.estimation.sample import Sample
from surveycells.estimation.tables import ESTIMATES
from surveycells.extracts.codebook import Ingested, open_ingested
from surveycells.extracts.finding import require_digest
from surveycells.extracts.ingest import Ingestion
from surveycells.extracts.readers.opening import open_extract
from surveycells.extracts.synthetic import synthetic_extracts
from surveycells.files import file_digest
from surveycells.keys.inputs import input_name, release_of
from surveycells.keys.validation import at_their_lines, validated
from surveycells.keys.yaml_text import Document
from surveycells.pipeline.build import Build, locate, require_independent
from surveycells.pipeline.in_memory import result_tables, reviewed_sample
from surveycells.pipeline.study_folder import default_data_dir
from surveycells.publishing.withholding import Withholding
from surveycells.release.blanks import doubt_blank_levels
from surveycells.release.load import load_release, read_release_document, require_consistent, require_tables
from surveycells.release.model import Release, kind_of


def sample_of(release_file: Path, data_dir: Path | None) -> tuple[Release, Sample, list[Doubt]]:
    """The release has the levels and items that the data gave. Its doubts are still to be reported."""
    problems = Problems()
    with gathered_doubts() as doubts, TemporaryDirectory(prefix="surveycells-") as scratch:
        document = read_release_document(release_file)
        release = validated(kind_of(document.value), document, str(release_file))
        require_tables(release, str(release_file))
        build = located_build(release, document, release_file, data_dir, problems)
        problems.raise_any()
        extracts = ingested(build, Path(scratch), problems)
        problems.raise_any()
        with problems.gathered():
            completed, sample = reviewed_sample(release, extracts, problems)
    with at_their_lines(document):
        problems.raise_any()
    require_consistent(completed, Document(None, {}), f"release {build.id}")
    return completed, sample, doubts


def other_estimates(release: Release, release_file: Path, data_dir: Path | None) -> dict[str, pd.DataFrame]:
    """The published estimates of each release that this one is compared with."""
    found = {}
    for name in release.other_releases():
        other, sample, _ = sample_of(release_file.with_name(f"{name}.yaml"), data_dir)
        estimates = result_tables(other, sample, {}, analyses=[], with_diagnostics=False)["estimates"]
        found[name] = Withholding(other, other.least_sizes, sample, estimates).apply(ESTIMATES, estimates)
    return found


def located_build(release: Release, document: Document, file: Path, data_dir: Path | None, problems: Problems) -> Build:
    with problems.gathered():
        require_consistent(release, document, str(file))
    doubt_blank_levels(document)
    data_dir = data_dir or default_data_dir(file)
    archives = file.resolve().parent.parent.with_name("reports") / "archive"
    build = locate(release, replace(document, files=[file.resolve()]), data_dir, archives, problems)
    for name, spec in build.inputs.items():
        with problems.gathered():
            if spec.sha256 and name in build.raw:
                require_digest(name, spec, build.raw[name], file_digest(build.raw[name]))
    compared = []
    for name in release.other_releases():
        other = file.with_name(f"{name}.yaml")
        if not other.is_file():
            problems.add(f"{file}: {release.key_that_needs(name)}: there is no release file {other.name} beside it.")
        with contextlib.suppress(InputError), gathered_doubts():  # its own check reports those
            its_file = Document(None, {}, files=[other])
            compared.append(locate(load_release(other), its_file, data_dir, archives, Problems()))
    with problems.gathered():
        require_independent(build, compared, file_digest)
    return build


def _with_synthetic_inputs(build: Build, scratch: Path) -> Build:
    raw = dict(build.raw)
    for member, survey in build.surveys.items():
        if not survey.synthetic:
            continue
        for name, frame in synthetic_extracts(survey.synthetic.seed).items():
            raw[input_name(member, name)] = path = scratch / f"{input_name(member, name)}.csv"
            frame.to_csv(path, index=False)
    return replace(build, raw=raw)


def ingested(build: Build, scratch: Path, problems: Problems) -> dict[str, Ingested]:
    """Cached in `scratch`, as are any synthetic files."""
    build, extracts = _with_synthetic_inputs(build, scratch), {}
    for name, spec in build.inputs.items():
        if name in build.raw:
            with problems.gathered(), gathered_doubts() as doubts:
                ingestion = Ingestion(build.reading(name), partial(open_extract, build.raw[name], spec), problems)
                write_batches(scratch / f"{name}.parquet", ingestion.batches(), ingestion.about)
                extracts[name] = open_ingested(scratch / f"{name}.parquet")
            doubt_again(doubts, release_of(name))
    return extracts

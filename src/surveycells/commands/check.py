import contextlib
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from surveycells.columnar import write_batches
from surveycells.commands.study_folder import default_data_dir
from surveycells.doubts import Doubt, doubt_again, gathered_doubts, report_doubts
from surveycells.errors import InputError, Problems, counted
from surveycells.estimation.cells import find_cells, level_masks
from surveycells.extracts.codebook import Ingested, open_ingested
from surveycells.extracts.finding import require_digest
from surveycells.extracts.ingest import Ingestion
from surveycells.extracts.readers.opening import open_extract
from surveycells.extracts.synthetic import synthetic_extracts
from surveycells.files import file_digest
from surveycells.keys.inputs import input_name, release_of
from surveycells.keys.survey_faults import variable_faults
from surveycells.keys.validation import at_their_lines
from surveycells.keys.yaml_text import Document
from surveycells.messages import plain_warnings
from surveycells.pipeline.build import Build, locate, require_independent
from surveycells.pipeline.in_memory import reviewed_sample
from surveycells.release.blanks import doubt_blank_levels
from surveycells.release.consistency import inconsistencies
from surveycells.release.load import load_release, read_release_document, require_consistent
from surveycells.release.model import Release
from surveycells.release.salvage import salvaged
from surveycells.report.reference import doubt_unmatched, read_reference
from surveycells.review.explanation import explanation


def run(release_file: Path, data_dir: Path | None, explain: bool) -> int:
    problems, usable = Problems(), None
    unsettled: list[Doubt] = []
    with plain_warnings(print), gathered_doubts() as doubts:
        with problems.gathered():
            document = read_release_document(release_file)
            usable = salvaged(document, str(release_file), problems)
        if usable:
            later = Problems()
            with later.gathered(), TemporaryDirectory(prefix="surveycells-") as scratch:
                build = _located(usable.release, document, release_file, data_dir, later)
                _check_data(_with_synthetic_inputs(build, Path(scratch)), Path(scratch), later, explain)
            later.found = [problem for problem in later.found if not usable.explains(problem)]
            with problems.gathered(), at_their_lines(document):
                later.raise_any()
            if not usable.lost:
                with problems.gathered():
                    unsettled = report_doubts(doubts, usable.release.strict, usable.release.accepted)
    for problem in problems.found:
        print(f"error: {problem}")
    found = [counted(len(each), noun) for each, noun in ((problems.found, "problem"), (unsettled, "doubt")) if each]
    print(f"{release_file}: {' and '.join(found) or 'no problems'} found.")
    return 1 if problems.found else 0


def _located(release: Release, document: Document, file: Path, data_dir: Path | None, problems: Problems) -> Build:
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


def _ingested(build: Build, scratch: Path, problems: Problems) -> dict[str, Ingested]:
    extracts = {}
    for name, spec in build.inputs.items():
        if name in build.raw:
            with problems.gathered(), gathered_doubts() as doubts:
                ingestion = Ingestion(build.reading(name), partial(open_extract, build.raw[name], spec), problems)
                write_batches(scratch / f"{name}.parquet", ingestion.batches(), ingestion.about)
                extracts[name] = open_ingested(scratch / f"{name}.parquet")
            doubt_again(doubts, release_of(name))
    return extracts


def _check_data(build: Build, scratch: Path, problems: Problems, explain: bool) -> None:
    references = []
    for name in build.release.references:
        if build.sources[name].is_file():
            with problems.gathered():
                references.append(read_reference(build.sources[name]))
    extracts = _ingested(build, scratch, problems)
    unread = [name for name, spec in build.inputs.items() if name not in extracts and not spec.has_records]
    if unread or any(any(variable_faults(survey)) for survey in build.surveys.values()):
        return  # which columns exist is not known
    release, sample = reviewed_sample(build.release, extracts, problems)
    if sample.persons.about.levels and not inconsistencies(build.release):
        require_consistent(release, Document(None, {}), f"release {build.id}")
    if problems.found:
        return
    masks = level_masks(release, sample)
    cells = {cell.key for cell in find_cells(release, sample, masks).cells}
    for analysis, keys in release.analyses():
        with problems.gathered():
            analysis.require_within_limits(keys, release, sample)
    chosen = {table: release.items_of(table) for table in release.tables}
    for printed in references:
        doubt_unmatched(printed, cells | {(*cell, item) for cell in cells for item in chosen[cell[0]]})
    if explain:
        print(*explanation(release, sample, masks, release.variables, release.pool), "", sep="\n")

import contextlib
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from surveycells.analyses.icc.computation import categories_of
from surveycells.columnar import Columns, write_batches
from surveycells.commands.study_folder import default_data_dir
from surveycells.doubts import gathered_doubts, report_doubts
from surveycells.errors import InputError, Problems, plain_warnings
from surveycells.estimation.cells import find_cells, level_masks
from surveycells.estimation.sample import Sample
from surveycells.extracts.finding import require_digest
from surveycells.extracts.ingest import Ingestion
from surveycells.extracts.readers.opening import open_extract
from surveycells.extracts.synthetic import synthetic_extracts
from surveycells.files import file_digest
from surveycells.keys.conditions import tests_of
from surveycells.keys.validation import at_their_lines
from surveycells.keys.variable_faults import variable_faults
from surveycells.keys.yaml_text import Document
from surveycells.pipeline.build import Build, locate, require_independent
from surveycells.printing.numbers import counted
from surveycells.release.blanks import doubt_blank_levels
from surveycells.release.consistency import inconsistencies
from surveycells.release.load import load_release, read_release_document, require_consistent
from surveycells.release.model import Release
from surveycells.release.salvage import salvaged
from surveycells.report.reference import doubt_unmatched, read_reference
from surveycells.review.data import reviewed_file
from surveycells.review.explanation import explanation


def run(release_file: Path, data_dir: Path | None, explain: bool) -> int:
    problems, usable, unsettled = Problems(), None, []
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
            with problems.gathered():
                unsettled = [] if usable.lost else report_doubts(doubts, usable.release)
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
    for other in (file.with_name(f"{name}.yaml") for name in release.compared_releases):
        if not other.is_file():
            problems.add(f"{file}: differences: there is no release file {other.name} beside it.")
        with contextlib.suppress(InputError), gathered_doubts():  # its own check reports those
            compared.append(
                locate(load_release(other), Document(None, {}, files=[other]), data_dir, archives, Problems())
            )
    with problems.gathered():
        require_independent(build, compared, file_digest)
    return build


def _with_synthetic_inputs(build: Build, scratch: Path) -> Build:
    raw = dict(build.raw)
    for prefix, part in build.parts.items():
        for name, frame in synthetic_extracts(part.synthetic.seed).items() if part.synthetic else ():
            raw[prefix + name] = scratch / f"{prefix}{name}.csv"
            frame.to_csv(raw[prefix + name], index=False)
    return replace(build, raw=raw)


def _check_data(build: Build, scratch: Path, problems: Problems, explain: bool) -> None:
    release, extracts, printed = build.release, {}, []
    for path in filter(Path.is_file, map(build.sources.__getitem__, release.references)):
        with problems.gathered():
            printed.append(read_reference(path))
    for name, spec in build.inputs.items():
        if name in build.raw:
            with problems.gathered():
                reading = build.reading(name)
                ingestion = Ingestion(reading, partial(open_extract, build.raw[name], spec), problems)
                write_batches(scratch / f"{name}.parquet", ingestion.batches(), ingestion.about)
                extracts[name] = Columns.of_parquet(scratch / f"{name}.parquet")
    unread = [name for name, spec in build.inputs.items() if name not in extracts and not spec.has_records]
    if unread or any(any(variable_faults(part)) for part in build.parts.values()):
        return  # which columns exist is not known
    joined = reviewed_file(release, extracts, problems)
    sample = Sample(Columns.of_frame(joined.frame, joined.about), release.design)
    if joined.about["levels"] and not inconsistencies(release):
        require_consistent(release.with_levels(joined.about["levels"]), Document(None, {}), f"release {build.id}")
    release = release.with_levels(joined.about["levels"])
    for name, icc in release.icc.items():
        levels = release.levels(icc.of).values() if icc.of in release.dimensions else []
        if levels and all(column in sample.persons for condition in levels for column, _ in tests_of(condition)):
            with problems.gathered():
                categories_of(release, sample, name)
    if not problems.found:
        masks = level_masks(release, sample)
        cells = {cell.key for cell in find_cells(release, sample, masks).cells}
        chosen = {table: release.items_of(table) for table in release.tables}
        for each in printed:
            doubt_unmatched(each, cells | {(*cell, item) for cell in cells for item in chosen[cell[0]]})
        if explain:
            print(*explanation(release, sample, masks), "", sep="\n")

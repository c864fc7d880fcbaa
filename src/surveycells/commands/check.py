from pathlib import Path
from tempfile import TemporaryDirectory

from surveycells.doubts import Doubt, gathered_doubts, report_doubts
from surveycells.errors import Problems, counted
from surveycells.estimation.cells import find_cells, level_masks
from surveycells.keys.survey_faults import variable_faults
from surveycells.keys.validation import at_their_lines
from surveycells.keys.yaml_text import Document
from surveycells.messages import plain_warnings
from surveycells.pipeline.build import Build
from surveycells.pipeline.from_files import ingested, located_build
from surveycells.pipeline.in_memory import reviewed_sample
from surveycells.release.consistency import inconsistencies
from surveycells.release.load import read_release_document, require_consistent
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
                build = located_build(usable.release, document, release_file, data_dir, later)
                _check_data(build, Path(scratch), later, explain)
            later.found = [problem for problem in later.found if not usable.explains(problem)]
            with problems.gathered(), at_their_lines(document):
                later.raise_any()
            if not usable.lost:
                with problems.gathered():
                    unsettled = report_doubts(doubts, usable.release.strict, usable.release.accepted)
    for problem in problems.found:
        print(f"error: {problem}")
    found = [counted(len(each), noun) for each, noun in ((problems.found, "problem"), (unsettled, "doubt")) if each]
    if usable and usable.release.only_serves_a_pool and not usable.lost:
        print(f"{release_file}: has no `tables` and no `items`, so it can only serve a pool.")
    print(f"{release_file}: {' and '.join(found) or 'no problems'} found.")
    return 1 if problems.found else 0


def _check_data(build: Build, scratch: Path, problems: Problems, explain: bool) -> None:
    references = []
    for name in build.release.references:
        if build.sources[name].is_file():
            with problems.gathered():
                references.append(read_reference(build.sources[name]))
    extracts = ingested(build, scratch, problems)
    unread = [name for name, spec in build.inputs.items() if name not in extracts and not spec.has_records]
    if unread or any(any(variable_faults(survey)) for survey in build.surveys.values()):
        return  # which columns exist is not known
    release, sample = reviewed_sample(build.release, extracts, problems)
    about = sample.persons.about
    if (about.levels or about.item_levels) and not inconsistencies(build.release):
        require_consistent(release, Document(None, {}), f"release {build.id}")
    if problems.found or release.only_serves_a_pool:
        return
    masks = level_masks(release, sample)
    cells = {cell.key for cell in find_cells(release, sample, masks).cells}
    for analysis, keys, seen in release.analyses_to_check():
        with problems.gathered():
            analysis.require_within_limits(keys, seen, sample)
    chosen = {table: release.items_of(table) for table in release.tables}
    for printed in references:
        doubt_unmatched(printed, cells | {(*cell, item) for cell in cells for item in chosen[cell[0]]})
    if explain:
        print(*explanation(release, sample, masks, release.variables, release.pool), "", sep="\n")

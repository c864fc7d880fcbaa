from pathlib import Path

from surveycells.analyses import ANALYSES
from surveycells.doubts import report_doubts
from surveycells.errors import Problems
from surveycells.keys.printed import Printed
from surveycells.messages import plain_warnings
from surveycells.pipeline.from_files import other_estimates, sample_of
from surveycells.pipeline.in_memory import result_tables
from surveycells.printing.as_text import table_as_text
from surveycells.printing.estimates import estimates_table
from surveycells.printing.numbers import counted
from surveycells.publishing.printed_tables import items_in
from surveycells.release.model import Release
from surveycells.release.settings import setting
from surveycells.report.from_results import figures_from_results


def run(release_file: Path, data_dir: Path | None, everything: bool = False) -> int:
    release, sample, doubts = sample_of(release_file, data_dir)
    chosen = [] if everything else _chosen_tables(release)
    tables = chosen or _of_each_item(release)
    named = setting(release, "printed_analyses") if chosen else {}
    models = setting(release, "printed_models") if chosen else {}
    needed = [analysis for analysis in ANALYSES if analysis.key in named | models]
    printed_only = release.model_copy(update=named)
    compares = any(analysis.other_releases(analysis.keys_in(printed_only)) for analysis in needed)
    others = other_estimates(printed_only, release_file, data_dir) if compares else {}
    results = result_tables(printed_only, sample, others, needed, with_diagnostics=False)
    figures = figures_from_results(release, release.least_sizes, tables, sample, results, named, models)
    for printed in tables:
        print(table_as_text(estimates_table(printed, figures)), end="\n\n")
    shown = {item for printed in tables for item in items_in(figures.cells.release, printed)}
    if left_out := [item for item, holders in release.tables_by_item().items() if holders and item not in shown]:
        print(f"These tables leave out {counted(len(left_out), 'item')}. To see every item, add --all.")

    problems = Problems()  # the doubts come last, where they stay on the screen
    with plain_warnings(print), problems.gathered():
        report_doubts(doubts, release.strict, release.accepted)
    for problem in problems.found:
        print(f"error: {problem}")
    return 1 if problems.found else 0


def _chosen_tables(release: Release) -> list[Printed]:
    """The report's printed tables, unless they are only our default: a table of the first six items."""
    has_chosen = release.printed or release.report.headline or release.report.print == "all"
    return list(release.printed_tables.values()) if has_chosen else []


def _of_each_item(release: Release) -> list[Printed]:
    """The items of a family share a table."""
    layouts = {}
    for name, tables in release.tables_by_item().items():
        if tables:
            family = release.items[name].member_of
            layout = {"rows": family[0]} if family else {"columns": name}
            layouts[family[0] if family else name] = layout | {"tables": tables}
    show = {"show": ["n", "estimate", "se", "interval"]}
    return [Printed.model_validate(layout | show) for layout in layouts.values()]

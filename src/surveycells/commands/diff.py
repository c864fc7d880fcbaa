from collections.abc import Iterator, Sequence
from pathlib import Path

from surveycells.audit.archive import require_intact
from surveycells.audit.bundle import Bundle
from surveycells.audit.diff import Diff, diff
from surveycells.report.changes import Moved, described, moved_figures

_SHOWN = 25


def run(old: Path, new: Path, everything: bool) -> int:
    for path in (old, new):
        if (path / "bagit.txt").exists():
            require_intact(path)
    before, after = Bundle.at(old), Bundle.at(new)
    for name, bundle in (("Old", before), ("New", after)):
        print("{}: {release}, revision {revision}, {date}".format(name, **bundle.manifest))
    found = diff(before, after)
    for heading, lines in described(found).items():
        print(*section(heading, lines, everything), sep="\n")
    print(*figure_lines(found, before, after, everything), sep="\n")
    return 0


def section(heading: str, lines: Sequence[str], everything: bool = False) -> Iterator[str]:
    yield f"{heading}: {len(lines):,} changed" if lines else f"{heading}: no change"
    yield from (f"  {line}" for line in (lines if everything else lines[:_SHOWN]))
    if len(lines) > _SHOWN and not everything:
        yield f"  and {len(lines) - _SHOWN:,} more"


def figure_lines(found: Diff, old: Bundle, new: Bundle, everything: bool = False) -> Iterator[str]:
    for table, moved in moved_figures(found, old, new).items():
        if moved or (table.sheet and (len(old.table(table.name)) or len(new.table(table.name)))):
            yield from section(table.title, [_line(row) for row in moved], everything)


def _line(row: Moved) -> str:
    remarks = [f"{row.standard_errors:+.3g} SE"] if row.standard_errors else []
    remarks += [f"flag '{row.old_flag}' -> '{row.new_flag}'"] if row.flag_changed else []
    remarks += ["printed figures change" if row.printed_changed else "same as printed"]
    return f"{row.key}: {row.old} -> {row.new}; {', '.join(remarks)}"

"""A statistic is one module: nothing else knows its name, and a new one needs nothing else."""

import ast
import re
import shutil
import sys

import numpy as np
import pytest
from needs import ROOT, r_packages
from samples import uneven
from studies import Study, run

from surveycells.estimation.statistics import KINDS_OF_ITEM, STATISTICS

PACKAGE = ROOT / "src/surveycells"
OWN_MEANS = ("slopes.py", "formula.py", "arithmetic.py")  # a function of formulas
COMMON_WORDS = {"count", "sd"}  # which name much else, so that only an import of their modules is sought
NAMES = "|".join({key for name, kind in STATISTICS.items() for key in (name, *kind.other_definitions)} - COMMON_WORDS)
MODULES = "|".join(KINDS_OF_ITEM)


def mentions_in_python(text):
    """A name as a string, as an attribute that is not a call such as `x.mean()`, or as a module that is imported."""
    nodes = list(ast.walk(ast.parse(text)))
    called = [node.func for node in nodes if isinstance(node, ast.Call)]
    for node in nodes:
        match node:
            case ast.Constant(str(word)) | ast.Attribute(attr=word) if re.fullmatch(NAMES, word) and node not in called:
                yield node.lineno
            case ast.Import() | ast.ImportFrom() if re.search(rf"statistics\b.*\b({MODULES})\b", ast.unparse(node)):
                yield node.lineno


def mentions_in_text(text):
    """A name in quotes, after `.` or `$`, or as an arm of R's `switch`."""
    pattern = rf"""["']({NAMES})["']|[\w\])][.$]({NAMES})\b(?!\()|(^|[(,]) *({NAMES}) = """
    return [number for number, line in enumerate(text.splitlines(), 1) if re.search(pattern, line)]


def test_nothing_else_names_a_statistic():
    scanners = {".py": mentions_in_python, **dict.fromkeys([".html", ".js", ".R", ".smk"], mentions_in_text)}
    files = [path for path in [*PACKAGE.rglob("*"), *ROOT.glob("workflow/**/*")] if path.suffix in scanners]
    assert {path.suffix for path in files} == set(scanners)
    found = [
        f"{path.relative_to(ROOT)}:{line}"
        for path in files
        if path.parent != PACKAGE / "estimation/statistics"
        and path.name not in OWN_MEANS
        and path.parent.name != "usual_intake"
        for line in scanners[path.suffix](path.read_text("utf-8"))
    ]
    assert found == []


@pytest.mark.parametrize(
    ("scanner", "text"),
    [
        (mentions_in_python, "if row.statistic in ('ratio', other): pass"),
        (mentions_in_python, "digits = 1 if item.share else 2"),
        (mentions_in_python, "from surveycells.estimation.statistics.total import Total"),
        (mentions_in_text, '{% if "quantile" in statistics %}'),
        (mentions_in_text, "{% if item.share %}"),
        (mentions_in_text, "switch(item$statistic, total = 1, 2)"),
    ],
)
def test_the_scan_sees_a_branch(scanner, text):
    assert list(scanner(text)) == [1]


def test_loading_a_release_imports_no_heavy_library(tmp_path):
    items = {
        "y": {},
        "s": {"share": {"group": [1]}},
        "t": {"total": "y"},
        "r": {"ratio": ["y", "x"]},
        "q": {"quantile": "y", "at": 0.5},
    }
    script = f"""
import pathlib, sys
from surveycells.release.load import load_release
release = load_release(pathlib.Path({str(Study.small(tmp_path, items=items).release_file)!r}))
print(len(release.plain()["items"]), *sorted({{"numpy", "pandas", "scipy", "pyarrow"}} & set(sys.modules)))
"""
    assert run([sys.executable, "-c", script], ROOT).split() == ["5"]


@pytest.mark.slow
def test_the_statistic_on_the_page_of_architecture(tmp_path):
    """Its module and its line in the registry go into a copy of the package, as the page says."""
    r_packages("survey")
    section = (ROOT / "docs/architecture.md").read_text("utf-8").partition("## Adding a statistic")[2]
    module, line = re.search(r"```python\n(.*?)```\s+Add the line `(.*?)`", section, re.DOTALL).groups()
    package = shutil.copytree(PACKAGE, tmp_path / "code/src/surveycells")
    shutil.copytree(ROOT / "workflow", tmp_path / "code/workflow")
    (package / "estimation/statistics/mean_square.py").write_text(module, "utf-8")
    registry = package / "estimation/statistics/__init__.py"
    registry.write_text(registry.read_text("utf-8").replace("\n]\n", f"\n    {line}\n]\n"), "utf-8")

    keys = {
        "items": {"y": {}, "power": {"mean_square": "y"}},
        "differences": {"d": {"cells": ["One", "Two"], "items": ["power"]}},
    }
    study = Study.small(tmp_path / "study", **keys)
    script = "from studies import Study; Study('.').build('page_and_workbook', ['r_check'])"
    run([sys.executable, "-c", script], study.folder, PYTHONPATH=f"{package.parent}:{ROOT / 'tests'}")

    groups = uneven().dropna().groupby("group")
    expected = [np.average(persons.y**2, weights=persons.w) for _, persons in groups]
    assert study.table("estimates").query("statistic == 'mean_square'").estimate.tolist() == pytest.approx(expected)
    assert study.table("differences").estimate[0] == pytest.approx(expected[0] - expected[1])
    compared = study.table("r_check").set_index("figure").compared
    assert (compared["estimates.se"], compared["differences.se"]) == (6, 1)
    page = (study.reports / "report.html").read_text("utf-8")
    for text in (">Mean square<", f"<td>{expected[0]:,.0f}", "A mean square is taken about zero."):
        assert text in page

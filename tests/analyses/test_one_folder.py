"""An analysis is one folder: nothing else names it, and a new one needs only a rule and a line besides."""

import ast
import inspect
import re
import shutil
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from needs import ROOT
from samples import uneven
from studies import Study, run

from surveycells.analyses import ANALYSES

PACKAGE = ROOT / "src/surveycells"
ITS_RULE_AND_THE_LIST = (ROOT / "workflow/rules/analyses.smk", PACKAGE / "analyses/__init__.py")
# These words are also columns of other tables.
COLUMNS_TOO = {"coverage": ["results/columns.py", "analyses/icc"], "icc": ["analyses/usual_intake"]}
# The tests of a condition have this name too, so a local variable may. An attribute, a key or a path may not.
VARIABLES_TOO = {"tests"}


def names_by_folder():
    found = {}
    for analysis in ANALYSES:
        folder = Path(inspect.getfile(type(analysis))).parent
        own = [folder.name, *(table.name for table in analysis.tables), *([analysis.key] if analysis.section else [])]
        found.setdefault(folder, set()).update(own)
    return found


def words_of_python(text):
    """Names, attributes, imported modules, and strings that are a key or a path. Prose does not count."""
    for node in ast.walk(ast.parse(text)):
        match node:
            case ast.Name(word) | ast.arg(word) if word not in VARIABLES_TOO:
                yield word
            case ast.Attribute(attr=word) | ast.keyword(str(word)):
                yield word
            case ast.ImportFrom(str(path)) | ast.alias(path):
                yield from path.split(".")
            case ast.Constant(str(path)) if " " not in path:
                yield from re.split(r"\W", path)


def words_of_other_code(text):
    """Outside comments and docstrings; of a template, only its tags."""
    code = " ".join(re.findall(r"{[{%].*?[%}]}", text, re.DOTALL)) if "{%" in text else text
    return re.findall(r"\w+", re.sub(r'#.*|""".*"""', "", code))


def test_nothing_else_names_an_analysis_or_its_tables():
    scanners = {".py": words_of_python, **dict.fromkeys([".html", ".R", ".smk", ""], words_of_other_code)}
    files = [path for path in [*PACKAGE.rglob("*"), *ROOT.glob("workflow/**/*")] if path.is_file()]
    files = [path for path in files if path.suffix in scanners and path not in ITS_RULE_AND_THE_LIST]
    found = []
    for path in files:
        words = set(scanners[path.suffix](path.read_text("utf-8")))
        for folder, names in names_by_folder().items():
            for name in words & names if folder not in path.parents else ():
                if not any(path.is_relative_to(PACKAGE / place) for place in COLUMNS_TOO.get(name, [])):
                    found.append(f"{path.relative_to(ROOT)}: {name}")
    assert len(files) > 200
    assert found == []


@pytest.mark.parametrize(
    ("scanner", "text"),
    [
        (words_of_python, "if release.trends: pass"),
        (words_of_python, "read(f'results/{name}/trends.parquet')"),
        (words_of_python, "from surveycells.analyses.trends.keys import Trend"),
        (words_of_other_code, "{% if trends %}"),
        (words_of_other_code, 'save_table("trends", rows)'),
    ],
)
def test_the_scan_sees_a_name(scanner, text):
    assert "trends" in set(scanner(text))


@pytest.mark.slow
def test_the_analysis_on_the_page_of_architecture(tmp_path):
    """Its folder, its rule and its line go into a copy of the package, as the page says."""
    section = (ROOT / "docs/architecture.md").read_text("utf-8").partition("## Adding an analysis")[2]
    module, template, rule = re.findall(r"```\w+\n(.*?)```", section, re.DOTALL)[:3]
    package = shutil.copytree(PACKAGE, tmp_path / "code/src/surveycells")
    rules = shutil.copytree(ROOT / "workflow", tmp_path / "code/workflow") / "rules/analyses.smk"
    (package / "analyses/ranges").mkdir()
    (package / "analyses/ranges/__init__.py").write_text(module, "utf-8")
    (package / "analyses/ranges/chapter.html").write_text(template, "utf-8")
    rules.write_text(f"{rules.read_text('utf-8')}\n\n{rule}", "utf-8")
    registry, line = package / "analyses/__init__.py", re.search("Add the line `(.*?)`", section)[1]
    registry.write_text(registry.read_text("utf-8").replace("\n]\n", f"\n    {line}\n]\n"), "utf-8")

    study = Study.small(tmp_path / "study", ranges=["y"], unpublished={"group": ["Rare"]})
    script = """
import surveycells
from samples import uneven
from studies import Study
Study(".").build("page_and_workbook")
print(*surveycells.analyse(uneven(), "config/releases/small.yaml").ranges["range"])
"""
    printed = run([sys.executable, "-c", script], study.folder, PYTHONPATH=f"{package.parent}:{ROOT / 'tests'}")

    expected = uneven().groupby("group").y.agg(lambda values: values.max() - values.min()).tolist()
    assert [*map(float, printed.split()[-3:])] == study.table("ranges")["range"].tolist() == pytest.approx(expected)
    assert pd.read_csv(study.reports / "data/ranges.csv").cell.tolist() == ["One", "Two"]
    assert "Ranges" in openpyxl.load_workbook(study.reports / "data/tables.xlsx").sheetnames
    assert f"In Two, y has a range of {expected[1]:.2f}." in (study.reports / "report.html").read_text("utf-8")

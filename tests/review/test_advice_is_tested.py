"""Every kind of doubt in the source has a test that follows its remedy."""

import ast
import re

from needs import ROOT

_MARK = re.compile(r'\b(?:mark\.advice|slip)\(\s*"([\w-]+)"')  # `slip` marks a row of a table of tests


def kinds_in(source):
    """The kind of each call of `doubt`, or of a partial `_doubt` that has its first argument already."""
    positions = {"doubt": 3, "_doubt": 2} if "_doubt = partial(doubt" in source else {"doubt": 3}
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in positions:
            named = [each.value for each in node.keywords if each.arg == "kind"]
            kind = named[0] if named else node.args[positions[node.func.id]]
            assert isinstance(kind, ast.Constant), f"Write the kind out in {ast.unparse(node)}"
            yield kind.value


def test_the_scan_finds_a_kind_however_it_is_passed():
    source = '_doubt = partial(doubt, "k")\ndoubt(a, b, c, "one")\ndoubt(a, b, c, kind="two")\n_doubt(b, c, "three")'
    assert list(kinds_in(source)) == ["one", "two", "three"]


def test_each_kind_of_doubt_has_a_test_of_its_advice():
    sources = [path.read_text("utf-8") for path in (ROOT / "src").rglob("*.py")]
    raised = {kind for source in sources if "doubt(" in source for kind in kinds_in(source)}
    tested = {kind for path in (ROOT / "tests").rglob("test_*.py") for kind in _MARK.findall(path.read_text("utf-8"))}
    assert raised - tested == set(), "Give each a test marked @pytest.mark.advice(kind)."
    assert tested - raised == set(), "No doubt has these kinds."

"""A printed share may be a percentage or a fraction."""

import pandas as pd
import pytest
from samples import uneven
from studies import SMALL, Study

from surveycells import analyse
from surveycells.report.reference import compare_with_references, read_reference

OURS = pd.DataFrame(
    [
        ("A", "common", "share", 0.425, 0.0213),
        ("B", "common", "share", 0.004, 0.0003),
        ("A", "rare", "share", 0.004, 0.0003),
        ("A", "mean", "mean", 0.425, 0.0213),
    ],
    columns=["cell", "item", "statistic", "estimate", "se"],
).assign(table="T", rel_bias=0.0)


@pytest.mark.parametrize(
    ("lines", "agrees"),
    [
        (["A,common,42.5,2.13", "B,common,0.4,<0.05"], [1, 1, 1, 1]),
        (["A,common,0.425,0.0213", "B,common,0.004,<0.0005"], [1, 1, 1, 1]),
        (["A,common,42.5%,2.1 %", "B,common,0.4%,<0.05%"], [1, 1, 1, 1]),
        (["A,rare,0.4,0.03", "A,common,0.425,"], [1, 1, 1]),
        (["A,common,42.5,2.13", "B,common,0.004,<0.01"], [1, 1, 0, 0]),
        (["A,common,0.425,0.0213", "B,common,0.4,"], [1, 1, 0]),
        (["A,common,42.5,", "A,rare,0.0,"], [1, 0]),
        (["A,common,0.425%,"], [0]),
        (["A,common,42.6,2.13"], [0, 1]),
        (["A,mean,42.5,2.13"], [0, 0]),
    ],
)
def test_an_item_has_one_scale(tmp_path, lines, agrees):
    (tmp_path / "r.csv").write_text("\n".join(["table,cell,item,estimate,se", *(f"T,{line}" for line in lines)]))
    compared = compare_with_references({"r": read_reference(tmp_path / "r.csv")}, {"estimates": OURS})
    assert compared.agrees.tolist() == agrees
    assert compared.computed[compared.agrees].tolist() == compared.printed[compared.agrees].tolist()


def test_several_references_with_parts_and_limits(tmp_path):
    items = {"y": {}, "p": {"part": "y", "of": "x"}}
    study = Study.small(tmp_path, items=items, reference=["a.csv", {"file": "b.csv", "source": "Another table"}])
    ours = analyse(uneven(), SMALL | {"items": items}).estimates.iloc[1]
    study.write("config/reference/a.csv", "table,cell,item,n\nGroup,One,y,1\n")
    study.write(
        "config/reference/b.csv",
        f"table,cell,item,estimate,ci_high\nGroup,One,p,{100 * ours.estimate:.2f},{100 * ours.ci_high:.1f}\n",
    )
    study.build("page_and_workbook")
    page = " ".join((study.reports / "report.html").read_text("utf-8").split())
    assert "None of 1 row agree in every printed digit with a.csv" in page
    assert "1 of 1 row agree in every printed digit with Another table" in page

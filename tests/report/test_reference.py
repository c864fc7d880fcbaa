"""A printed share may be a percentage or a fraction."""

import pandas as pd
import pytest

from surveycells.report.reference import compare_with_reference, read_reference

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
    compared = compare_with_reference(read_reference(tmp_path / "r.csv"), {"estimates": OURS})
    assert compared.agrees.tolist() == agrees
    assert compared.computed[compared.agrees].tolist() == compared.printed[compared.agrees].tolist()

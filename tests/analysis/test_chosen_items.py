"""`among`, `part`, the plain t interval, USDA's flag for percentages, and tables that choose their items."""

import numpy as np
import pandas as pd
import pytest
from needs import r_packages, run_r
from samples import B, estimate, tables, uneven
from studies import Study

from surveycells import InputError, InputWarning
from surveycells.formulas.reliability import usda_part_flags, usda_percentage_flags

ITEMS = {
    "y": {},
    "total": {"total": "y"},
    "ratio": {"ratio": ["y", "x"]},
    "part": {"part": "y", "of": "x"},
    "share": {"share": {"y": {"above": 20}}},
    "median": {"quantile": "y", "at": 0.5},
}
ADULTS = {"age": {"from": 19}}


@pytest.mark.parametrize("seed", range(3))
def test_among_is_a_narrower_cell(seed):
    among = tables(uneven(seed), items={name: {**item, "among": ADULTS} for name, item in ITEMS.items()})
    cell = tables(uneven(seed), items=ITEMS, dimensions={"all": {"All": ADULTS}})
    pd.testing.assert_frame_equal(among.estimates, cell.estimates, rtol=1e-9)
    assert among.cell_diagnostics.n[0] == 240


@pytest.mark.slow
def test_parts_and_the_t_interval_against_r_and_through_its_check(tmp_path):
    r_packages("survey")
    items = {"part": {"part": "y", "of": "x", "among": ADULTS}, "y": {"among": ADULTS}, "x": {}, "age": {}}
    chosen = {"Group": {"dimensions": "group", "without": "age"}, "All": {"dimensions": "all", "items": ["age", "p*"]}}
    dimensions = {"group": {"One": {"group": [1]}, "Rare": {"group": [3]}}, "all": {"All": {}}}
    differences = {"d": {"cells": ["One", "Rare"], "items": ["part", "y"]}}
    study = Study.small(
        tmp_path, items=items, tables=chosen, dimensions=dimensions, differences=differences, intervals={"method": "t"}
    )
    study.build("finish", ["r_check"])
    printed = run_r(
        """persons <- read.csv("data/persons.csv")
        design <- survey::svydesign(~psu, strata = ~stratum, weights = ~w, nest = TRUE, data = persons)
        cell <- subset(design, group == 3 & age >= 19 & !is.na(y))
        for (x in list(survey::svyratio(~y, ~x, cell), survey::svymean(~y, cell)))
          cat(sprintf("%.17g", c(coef(x), survey::SE(x), confint(x, df = survey::degf(design)))), "")""",
        tmp_path,
    )
    found = study.table("estimates")
    ours = found.query("cell == 'Rare'")[:2][["estimate", "se", "ci_low", "ci_high"]].to_numpy().ravel()
    assert ours == pytest.approx([*map(float, printed.split())], rel=1e-9)
    assert (found.cell + " " + found["item"]).tolist()[3:] == ["Rare part", "Rare y", "Rare x", "All part", "All age"]
    assert study.table("r_check").set_index("figure").compared["estimates.se"] == 8
    page = (study.reports / "report.html").read_text("utf-8")
    assert f"<td>{100 * found.estimate[0]:.1f}<" in page
    assert "Among persons whose age is at least 19" in page


def test_a_part_counts_the_persons_whose_whole_is_not_zero():
    persons = uneven().assign(x=lambda frame: 10.0 * (frame.id <= 40), y=lambda frame: frame.x * (0.4 + frame.id / 400))
    for vif, flag in ((1.3, ""), (1.4, "*")):
        found = estimate(
            persons, items={"p": {"part": "y", "of": "x"}}, reliability={"vif": vif, "percentages": "usda"}
        )
        assert (found.n, found.flag) == (240, flag)
    with pytest.warns(InputWarning, match="more than its whole"):
        estimate(persons, items={"p": {"part": "x", "of": "y"}})


@pytest.mark.parametrize(
    ("p", "se", "n", "of_share", "of_part"),
    [(0.5, 0.1, 60, "", ""), (0.5, 0.1, 59, "*", "*"), (0.5, 0.16, 99, "*", "*"), (0.7, 0.1, 99, "", "*"),
     (0.25, 0.01, 63, "*", "*"), (0.25, 0.01, 64, "", ""), (0.1, 0.04, 200, "", "*"), (0.95, 0.01, 300, "*", "*"),
     (0, 0, 9000, "*", "*")],
)  # fmt: skip
def test_usdas_rule_for_percentages(p, se, n, of_share, of_part):
    arguments = (*np.array([[p], [se], [n]], dtype=float), 2, 30, 0.3)
    assert (usda_percentage_flags(*arguments)[0], usda_part_flags(*arguments)[0]) == (of_share, of_part)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"items": ["yy"]}, "no item 'yy'. Did you mean 'y'"),
        ({"items": ["z*"]}, "no item 'z"),
        ({"without": ["*"]}, "leaves it no item"),
        ({"without": ["y"]}, "lacks the item 'y'"),
    ],
)
def test_faults_in_a_tables_items(table, message):
    keys = {"dimensions": {"all": "psu"}, "differences": {"d": {"cells": ["1", "2"], "items": "y"}}}
    with pytest.raises(InputError, match=message):
        tables(
            B,
            tables={"T": {"dimensions": "all", **table}},
            items={"y": {}, "w": {}},
            accept={"items.y": "unused"},
            **keys,
        )


def test_an_item_that_no_table_has():
    with pytest.warns(InputWarning, match=r"items.w: no table has this item"):
        found = tables(B, tables={"T": {"dimensions": "all", "items": "y"}}, items={"y": {}, "w": {}})
    assert found.estimates["item"].tolist() == ["y"]

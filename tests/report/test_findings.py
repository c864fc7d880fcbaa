import pandas as pd
from needs import ROOT, shared

from surveycells.keys.settings import Findings as Thresholds
from surveycells.printing.findings import LeastStable, findings


def printed_table():
    table = pd.read_csv(ROOT / "config/reference/kott-table1.csv")
    others = {("Race", cell) for cell in table.cell if cell.startswith("Others")}
    return table.assign(rel_bias=-table.abs_rel_bias_percent / 100), others


def test_kotts_table_gives_kotts_findings():
    found = findings(*printed_table(), Thresholds())
    assert (len(found.biased), found.stable) == (14, 38)
    assert found.least_stable == LeastStable("Others 4-5", 4.9)
    assert found.least_stable_published == LeastStable("Blacks 1-3", 6.1)
    assert found.least_stable_unbiased == LeastStable("NE 19-34", 7.8)


def test_the_papers_count_of_36_is_that_of_19_df():
    assert findings(*printed_table(), Thresholds(min_df=19)).stable == 36


def test_the_shipped_table_is_the_printed_one():
    printed, shipped = pd.read_csv(shared("expected/kott_table1_published.csv")), printed_table()[0]
    printed = printed.assign(cell=printed.group + " " + printed.ages)
    pd.testing.assert_frame_equal(shipped.iloc[:, :5], printed[shipped.columns[:5]])

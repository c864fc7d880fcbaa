"""The result tables of the intracluster correlations."""

from surveycells.analyses.icc.keys import Keys
from surveycells.results import columns
from surveycells.results.declaration import (
    Group,
    NeverWithheld,
    Record,
    ResultTable,
    Subject,
    WithheldWith,
    count,
    name,
    number,
    text,
)


def _of_row(row: Record, keys: Keys) -> list[Subject]:
    """The cell's persons with a value; and for a category, that level's."""
    of = keys[row["name"]].of if row["name"] in keys else ""
    subjects = [Subject(Group(row["table"], row["cell"]), item=of, is_estimate=False)]
    if row["category"] is not None:
        subjects.append(Subject(Group(cell=row["category"], dimensions=(of,)), is_estimate=False))
    return subjects


ICC = ResultTable(
    name="icc",
    title="Intracluster correlations",
    columns={
        "name": name("The analysis, as the release file names it"),
        **columns.CELL,
        "category": name("A level of the dimension; absent for the overall figure and for an item"),
        "clusters": count("Clusters with at least one person"),
        **columns.N,
        "cluster_size": number("Choi's d, an average of the cluster sizes", "0.0"),
        "rho": number("Intracluster correlation, without weights or strata"),
        "se_choi": number("Standard error by Choi's formula, as corrected"),
        "se_jackknife": number("Standard error by the delete-one-cluster jackknife"),
        **columns.LIMITS,
        "deff": number("Design effect of clustering, 1 + (d − 1) rho", "0.00"),
        **columns.NOTES,
    },
    key=("name", "table", "cell", "category"),
    withholding=WithheldWith(_of_row, figures=None),
    sheet="ICC",
    figure=("rho", "se_jackknife"),
)

ICC_COVERAGE = ResultTable(
    name="icc_coverage",
    title="Coverage of intracluster correlations",
    columns={
        "cluster": text("The clusters"),
        "data": text("The simulated data: normal or yes/no"),
        "rho": number("The true correlation"),
        "method": name("Choi or jackknife"),
        **columns.COVERED,
        "width": number("Mean width"),
    },
    key=("cluster", "data", "method"),
    withholding=NeverWithheld("Its values are simulated."),
    always_exported=False,
)

"""The tables that exist only for publication."""

from surveycells.errors import either
from surveycells.estimation.statistics import STATISTICS
from surveycells.estimation.statistics.modelled import MODELLED
from surveycells.results import columns
from surveycells.results.declaration import Column, NeverWithheld, ResultTable, count, name, number, text

ITEMS = ResultTable(
    name="items",
    title="Items",
    columns={
        **columns.ITEM,
        "label": text("Its label"),
        "unit": text("Its unit"),
        "statistic": name(either([*STATISTICS, *MODELLED])),
        "digits": count("Decimals that the report shows; of the percentage, for a share"),
        "family": text("The item of the release file that stands for it among others"),
        "level": text("Its level in that family"),
    },
    key=("item",),
    withholding=NeverWithheld("Its digits come from the published estimates."),
    compared_from_format=None,
)

LEVELS = ResultTable(
    name="levels",
    title="Levels",
    columns={"dimension": text("Dimension of the release file"), "level": text("One of its levels, in order")},
    key=("dimension", "level"),
    withholding=NeverWithheld("It holds only names."),
    compared_from_format=None,
)

CORRECTIONS = ResultTable(
    name="corrections",
    title="Corrections",
    columns={
        "entry": count("Its number in the corrections file"),
        "date": text("When it was made"),
        "reason": text("Why it was made"),
        "action": text("set or drop"),
        "columns": text("The columns that it sets"),
        "records": count("Records changed or dropped, in all inputs"),
        "release": name("In a pool: the release that it corrects"),
    },
    key=("release", "entry"),
    withholding=NeverWithheld("It holds no id and no value."),
    compared_from_format=None,
)

REFERENCE = ResultTable(
    name="reference",
    title="Computed beside printed figures",
    columns={
        **columns.CELL,
        **columns.ITEM,
        "figure": name("Which figure is compared"),
        "printed": text("As the reference prints it"),
        "computed": text("Ours, to the same digit"),
        "agrees": Column("bool", "Whether the two are the same"),
        "reference": text("The reference's file under sources/"),
    },
    key=("reference", "table", "cell", "item", "figure"),
    withholding=NeverWithheld("It is made from the published tables, and from references that are withheld alike."),
    compared_from_format=None,
)

DOUBTS = ResultTable(
    name="doubts",
    title="Doubts",
    columns={
        "source": text("What raised it: the release file, the data or the reference"),
        "about": text("The key, column or file"),
        "doubt": text("What was done, and what would settle it"),
        "code": text("Its kind"),
    },
    key=("source", "about", "doubt"),
    withholding=NeverWithheld("A doubt's values of the data are shown on the terminal alone."),
    compared_from_format=None,
)

R_CHECK = ResultTable(
    name="r_check",
    title="The check in R",
    columns={
        "figure": name("The table and column that R recomputed"),
        "compared": count("Values compared"),
        "largest_difference": number("Largest relative difference"),
        "r_version": text("Version of R"),
        "survey_version": text("Version of R's survey package"),
    },
    key=("figure",),
    withholding=NeverWithheld("It holds counts, and errors of rounding."),
    always_exported=False,
    compared_from_format=None,  # it differs from one version of R to the next
)

TABLES = (ITEMS, LEVELS, CORRECTIONS, REFERENCE, DOUBTS, R_CHECK)

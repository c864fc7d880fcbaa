"""What the data show of the levels across which a trend runs."""

from surveycells.analyses.trends.checks import level_faults
from surveycells.analyses.trends.keys import Trend
from surveycells.doubts import doubt
from surveycells.errors import InputError, listed
from surveycells.estimation.across import levels_of, require_no_faults
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.formulas.membership import overlapping
from surveycells.keys.conditions import alternatives


def require_exclusive_levels(name: str, trend: Trend, tabulation: Tabulation, sample: Sample) -> None:
    require_no_faults(level_faults(name, trend, tabulation))
    conditions = tabulation.levels(str(trend.across))
    if shared := overlapping({level: sample.meeting(conditions[level]) for level in levels_of(trend, tabulation)}):
        raise InputError(
            f"trends.{name}: the levels '{shared[0]}' and '{shared[1]}' of {trend.across} share persons, so they are "
            "no steps of a trend. List levels that do not overlap in `levels`."
        )


def doubt_alphabetical_levels(name: str, trend: Trend, tabulation: Tabulation, sample: Sample) -> None:
    """A column of text gives its levels in the order of the alphabet: High, Low, Middle."""
    if trend.levels or trend.across not in sample.persons.about.levels:
        return
    levels = levels_of(trend, tabulation)
    [column] = alternatives(tabulation.levels(trend.across)[levels[0]])[0]
    if sample.persons[column].dtype == "str" and not sample.persons.about.value_labels_of(column):
        done = f"the levels of {trend.across} are text, and are taken in alphabetical order: {listed(levels)}."
        doubt(f"trends.{name}", done, "List them in `levels`, in the order of the trend.", "level-order")

"""What the tests ask of the data: levels that do not overlap, and work within the limits."""

from collections.abc import Mapping

import numpy as np

from surveycells import limits
from surveycells.analyses.tests.checks import faults_of
from surveycells.analyses.tests.keys import Keys
from surveycells.analyses.tests.plan import items_tested, series_in
from surveycells.errors import InputError
from surveycells.estimation.across import levels_of, require_no_faults
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.estimation.workload import Combination, require_few_parts
from surveycells.formulas.arrays import Bools
from surveycells.formulas.membership import overlapping


def require_testable(keys: Keys, tabulation: Tabulation, sample: Sample) -> None:
    combinations = []
    for name, test in keys.items():
        require_no_faults(faults_of(name, test, tabulation))
        about, levels, items = f"tests.{name}", levels_of(test, tabulation), items_tested(test, tabulation)
        for tested in items:
            if (count := len(levels) * len(tested.items)) > limits.TESTED_ESTIMATES:
                raise InputError(
                    f"{about}: one test of '{tested.name}' compares {count:,} estimates, past the limit of "
                    f"{limits.TESTED_ESTIMATES:,}. Take fewer levels."
                )
            if tested.is_categorical:
                in_category = {item: tabulation.items[item].values(sample, item) == 1 for item in tested.items}
                _require_apart(about, in_category, sample, "Test only some of these shares, each by itself.")
        in_level = {level: sample.meeting(tabulation.levels(test.across)[level]) for level in levels}
        _require_apart(about, in_level, sample, "List levels that do not overlap under `levels`.")
        for series in series_in(test, tabulation):
            combinations += [Combination(series.cells * len(each.items), each.items[:1]) for each in items]
            if len(combinations) > limits.PARTS:  # which is refused below
                break
    require_few_parts("tests", tabulation, sample, combinations)


def _require_apart(about: str, members: Mapping[str, Bools], sample: Sample, remedy: str) -> None:
    shared = np.flatnonzero((np.sum(list(members.values()), axis=0) > 1) & sample.analysed)
    if pair := overlapping({name: mask[shared[:1]] for name, mask in members.items()} if len(shared) else {}):
        raise InputError(f"{about}: persons are in both '{pair[0]}' and '{pair[1]}'. {remedy}")

"""Faults and doubts of a test that show without the data."""

from collections.abc import Iterator

from surveycells.analyses.tests.keys import GroupTest
from surveycells.doubts import doubt
from surveycells.estimation.across import across_faults
from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.validation import unknown_names
from surveycells.keys.yaml_text import Fault
from surveycells.publishing.base_release import BaseRelease


def faults_of(name: str, test: GroupTest, tabulation: Tabulation) -> Iterator[Fault]:
    at = ("tests", name)
    yield from across_faults(at, test, tabulation, test.items)
    yield from unknown_names((*at, "items"), "item", test.items, tabulation.items)
    for item in test.items:
        if item in tabulation.items and (kind := tabulation.items[item].statistic.cannot_be_combined):
            yield (*at, "items"), f"'{item}' is {kind}, whose method gives two groups no covariance. Remove it."


def doubt_unpublished(name: str, test: GroupTest, release: BaseRelease) -> None:
    if left_out := [each for each in release.unpublished.get(test.across, []) if each in (test.levels or [each])]:
        doubt(
            f"tests.{name}",
            f"it compares '{left_out[0]}', which is unpublished, so the test is not published either.",
            "List the published levels under `levels`.",
            "unpublished",
        )

"""Which conditions on the persons name only columns and codes that are known."""

from collections.abc import Iterable

from surveycells.estimation.sample import Sample
from surveycells.extracts.named_codes import CodeWatch, codes_in
from surveycells.keys.conditions import Condition
from surveycells.review.reach import has_columns


def sound_conditions(sample: Sample, conditions: Iterable[tuple[str, Condition]]) -> dict[str, Condition]:
    """The others raise a doubt here. One slip should raise one doubt, so they are left at that."""
    known = {key: condition for key, condition in conditions if has_columns(sample, condition)}
    watch = CodeWatch([code for key, each in known.items() for code in codes_in(key, each)], sample.persons.about)
    watch.see(sample.matcher)
    unmatched = watch.finish()
    return {key: condition for key, condition in known.items() if key not in unmatched}

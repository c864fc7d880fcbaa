"""The notes that an estimate may have. A statistic's own are in its module."""

from surveycells.results.notes import OUT_OF_RANGE, Note

NO_MEMBER = Note("no-member", "Nobody is in the cell.")
NOBODY_AMONG = Note("nobody-among", "Nobody in the cell meets the item's `among`.")
NOBODY_COUNTED = Note("nobody-counted", "Nobody in the cell's sample meets the item's condition.")
NO_VALUE = Note("no-value", "No member has a value for the item.")
ZERO_DENOMINATOR = Note("zero-denominator", "The denominator is zero.")

ONE_PSU = Note("one-psu", "The cell lies in one PSU: no SE and no interval.")
ONLY_LONELY = Note("only-lonely", "Every member is in a stratum with one PSU: no degrees of freedom.")
CENSUS = Note("census", "Every PSU was taken: no sampling error.")
NO_BIAS = Note("no-bias", "Kott's diagnostics are for a ratio; the variance of a total has no such bias.")
NEGATIVE_DENOMINATOR = Note("negative-denominator", "Kott's diagnostics need a denominator that is not negative.")
DENOMINATOR_IN_ONE_PSU = Note("denominator-in-one-psu", "The denominator lies in one PSU: no interval.")

BY_REPLICATES = Note("replicates", "Kott's diagnostics describe linearization, not replicate weights.")
REPLICATES_ALIKE = Note("replicates-alike", "The replicates do not vary within the cell: no SE and no interval.")
EMPTY_REPLICATES = Note("empty-replicates", "Replicates with no member are left out of the variance.")
UNDEFINED_REPLICATES = Note(
    "undefined-replicates", "Replicates whose denominator is zero are left out of the variance."
)

NOT_STANDARDIZED = Note("not-standardized", "A {} is not standardized.")
EMPTY_PART = Note("empty-part", "No standardized estimate: nobody in {} has a value.")
PART_IN_ONE_PSU = Note("part-in-one-psu", "In {} all are in one PSU, so the SE lacks that part.")
FILLED_PART = Note("filled-part", "In replicates that have nobody in {}, that part keeps its full-sample estimate.")
FILLED_SIDE = Note("filled-side", "In replicates that give a part no estimate, it keeps that of the full sample.")
STANDARDIZED = Note("standardized", "It is standardized, and so has no design effect.", printed=False)
NO_DESIGN_EFFECT = Note("no-design-effect", "A {} has no design effect here.", printed=False)

ZERO_SE = Note("zero-se", "The SE is zero, as the values do not vary from PSU to PSU.")
NO_DF = Note("no-df", "No degrees of freedom for an interval.")
TOO_WIDE_FOR_LOG = Note("too-wide-for-log", "The SE is too large for a log interval.")
NOT_POSITIVE = Note("not-positive", "The log interval needs a positive estimate.")
LIMIT_BELOW_ZERO = Note("below-zero", "The lower limit is below zero: read it as zero if no value can be.")
SKEW_FOR_MEANS = Note("skew-for-means", "The interval is {}, as the skew interval is for means.", printed=False)
LEFT_TAIL = Note("left-tail", "The interval is {}, as the skew interval is not for a left tail.", printed=False)
NO_SKEW = Note(
    "no-skew",
    "The interval is {}, as the skew interval is not for negative values or standardized means.",
    printed=False,
)

FEW_CARRY = Note("few-carry", "So few persons carry this estimate that no interval can be relied on.")
ALL_ZERO = Note("all-zero", "Every value in the sample is zero.")
MAY_HAVE_SOME = Note("may-have-some", "At {}% confidence, up to {}% of such persons may still have some.")

NOTES = [OUT_OF_RANGE, *(each for each in list(vars().values()) if isinstance(each, Note))]

"""The notes that a test may have."""

from surveycells.results.notes import Note

EMPTY_GROUP = Note("empty-group", "No test: nobody in {} has a value.")
NO_ESTIMATE = Note("group-without-estimate", "No test: {} has no estimate.")
NO_SE = Note("group-without-se", "No test: the estimate of {} has no SE.")
TOO_FEW_DF = Note("too-few-df", "No test: {} degrees of freedom are too few for {} groups.")
SINGULAR = Note("singular", "No test: the covariance is singular, as when some groups' values do not vary.")
ONE_CATEGORY = Note("one-category", "No test: everyone is in the same category.")
ZERO_SE = Note("group-with-zero-se", "The SE of {} is zero, so the p-value may be too small.")

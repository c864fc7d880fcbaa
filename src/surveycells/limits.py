"""Sizes past which input is refused. docs/limits.md lists them for users."""

YAML_BYTES = 2_000_000
YAML_DEPTH = 20
YAML_VALUES = 200_000  # with every alias written out
YAML_CHARACTERS = 10_000_000  # of its keys and values, likewise
EXTENDS_DEPTH = 8
COLUMN_LEVELS = 200  # of a dimension that names a column
CATEGORIES = 500  # that one item stands for
CELLS = 10_000
ESTIMATES = 1_000_000  # cells × items
PSU_TOTALS = 20_000_000  # cells × items × PSUs or replicates
PAIRS = 50_000  # pairs of levels × items, of all differences
PARTS = 200_000  # of all standardized cells, of all differences, of all tests, or of all trends
PART_PAIRS = 1_000_000_000  # cells × parts² × items × replicates, or PSUs that hold members
TESTED_ESTIMATES = 500  # in one test across groups: its groups, times the levels of a `shares` item
MODELS = 1_000  # cells of one usual intake's `fit_by`
MODEL_FITS = 20_000  # its models × replicates
TWO_PART_FITS = 4_000  # the same for two-part models and ratios, whose fits take longer
TWO_PART_PATTERNS = 100_000  # their patterns of covariates × replicates
SHEET_CELLS = 100_000_000  # rows × columns of a worksheet
DECOMPRESSED_BYTES = 50 * 2**30
EXPANSION = 500  # decompressed over compressed size, once past EXPANSION_FLOOR_BYTES
EXPANSION_FLOOR_BYTES = 256 * 2**20
NAMED_DATES = 50_000  # distinct values of a column; past it they go unlabelled
# What a native reader may use: a fixed part, and a part that grows with the file.
READER_SECONDS = 3
READER_BYTES_A_SECOND = 500_000
READER_MEMORY_BYTES = 2 * 2**30
READER_MEMORY_FACTOR = 200
FORMULA_CHARACTERS = 2_000
FORMULA_STEPS = 2_000  # of a formula of means, with the items that it names written out
FORMULA_DEPTH = 40  # of brackets, signs and powers

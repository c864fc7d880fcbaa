"""The formulas: arrays in, arrays out. Knows nothing of files, release files or Snakemake."""

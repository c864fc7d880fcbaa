"""What any part of a release file is built from. Every Snakemake run loads it, so it imports no NumPy or pandas."""

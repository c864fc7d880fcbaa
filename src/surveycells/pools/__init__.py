"""Several releases as one sample: the keys of a pool, its stacked file, and its checks."""

"""R's syntax and its .rds files, as we write them."""

"""The hand-over to R survey, and its check of our figures."""

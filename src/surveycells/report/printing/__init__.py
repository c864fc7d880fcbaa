"""One model of a printed table, and the forms that are drawn from it."""

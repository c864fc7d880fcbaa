"""A function for each rule. A job imports one module, and so pays for no other step's libraries."""

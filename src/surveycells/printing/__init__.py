"""Numbers, footnotes, printed tables and charts: the parts of which the chapters are made."""

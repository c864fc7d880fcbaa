"""How a result table is declared, and the notes of its rows."""

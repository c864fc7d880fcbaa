"""The release file as a whole: it puts the keys together, reads the YAML, and checks one key against another."""

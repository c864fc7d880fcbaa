"""What may be published: the printed tables that a release asks for, and what is withheld."""

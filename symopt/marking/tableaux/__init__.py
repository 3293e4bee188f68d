"""Tableaux are replayed: from each one that the student wrote, to the basis of the next."""

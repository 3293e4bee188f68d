"""Integer programs, assignment and transportation."""

"""Exams in batches: variants, papers, answer keys and practice problems."""

"""Modelling, prose and proof questions."""

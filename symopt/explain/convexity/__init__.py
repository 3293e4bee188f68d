"""Convexity and short questions."""

"""Descent methods and direct search."""

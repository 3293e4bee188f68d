"""Quadratic programming and SQP."""

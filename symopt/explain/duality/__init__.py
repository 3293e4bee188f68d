"""Duality, sensitivity and geometry."""

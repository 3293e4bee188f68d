"""Feasible directions and penalties."""

"""Checking hand work: find each slip, name it, and carry on from it."""

"""This family's questions state the same data as the other constrained ones."""

from symopt.explain.constrained.task import task_values

__all__ = ["task_values"]

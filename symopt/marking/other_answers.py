"""Findings that have more than one right value, and how to test the student's.

Each test gives True or False, or None if it cannot tell.
"""

from collections.abc import Callable

from symopt.marking.context import Context
from symopt.read.work import Entry

OTHER_ANSWERS: dict[str, Callable[[Entry, Context], bool | None]] = {}

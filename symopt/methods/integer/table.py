"""The methods and keys of this family."""

from symopt.keys import Key
from symopt.methods.method import Method

TITLE = "Integer programs, assignment and transportation"

METHODS: tuple[Method, ...] = ()

KEYS: tuple[Key, ...] = ()

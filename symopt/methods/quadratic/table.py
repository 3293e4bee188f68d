"""The methods and keys of this family."""

from symopt.keys import Key
from symopt.methods.method import Method

TITLE = "Quadratic programming and SQP"

METHODS: tuple[Method, ...] = ()

KEYS: tuple[Key, ...] = ()

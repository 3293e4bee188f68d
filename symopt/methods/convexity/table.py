"""The methods and keys of this family."""

from symopt.keys import Key
from symopt.methods.method import Method

TITLE = "Convexity and short questions"

METHODS: tuple[Method, ...] = ()

KEYS: tuple[Key, ...] = ()

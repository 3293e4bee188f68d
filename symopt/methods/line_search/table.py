"""The methods and keys of this family."""

from symopt.keys import Key
from symopt.methods.method import Method

TITLE = "Line searches"

METHODS: tuple[Method, ...] = ()

KEYS: tuple[Key, ...] = ()

"""The methods and keys of this family."""

from symopt.keys import Key
from symopt.methods.method import Method

TITLE = "Feasible directions and penalties"

METHODS: tuple[Method, ...] = ()

KEYS: tuple[Key, ...] = ()

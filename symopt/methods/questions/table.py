"""The methods and keys of this family."""

from symopt.keys import Key
from symopt.methods.method import Method

TITLE = "Modelling, prose and proof questions"

METHODS: tuple[Method, ...] = ()

KEYS: tuple[Key, ...] = ()

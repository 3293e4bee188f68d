"""The methods and keys of this family."""

from symopt.keys import Key
from symopt.methods.method import Method

TITLE = "The simplex method"


def _method(name: str, summary: str, run: str, *options: str) -> Method:
    needs = ("objective", "linear")
    return Method(name, summary, run, needs, options=("standard", *options), symbolic=False)


METHODS = (
    _method(
        "standard-form",
        "Rewrite a linear program with equations, b ≥ 0 and x ≥ 0.",
        "linear.standard_form:run",
    ),
    _method(
        "simplex",
        "The tableau simplex method, in two phases when no starting basis is at hand.",
        "linear.simplex:run",
        "pivot",
        "iterations",
    ),
    _method(
        "two-phase",
        "Find a feasible basis with artificial variables, then optimise.",
        "linear.simplex:run",
        "pivot",
        "iterations",
    ),
    _method(
        "big-m",
        "One simplex run, with artificial variables priced at the symbol M.",
        "linear.simplex:run_big_m",
        "pivot",
        "iterations",
    ),
)

KEYS = (
    Key(
        "standard",
        "choice",
        "Whether the standard form keeps the objective's sense, or is always min or max.",
        "keep",
        ("keep", "min", "max"),
    ),
)

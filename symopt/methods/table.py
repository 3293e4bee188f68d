"""The table of methods. It drives `solve`, `symopt methods`, validation and the reference page."""

from importlib import import_module

from symopt.errors import did_you_mean
from symopt.keys import SHARED_KEYS, Key
from symopt.methods.method import Method
from symopt.problem import Problem

# Each family's `table.py` has a TITLE, its METHODS and its own KEYS, and imports nothing heavy.
FAMILIES = {
    name: import_module(f"symopt.methods.{name}.table")
    for name in (
        "linear",
        "duality",
        "integer",
        "conditions",
        "convexity",
        "line_search",
        "descent",
        "constrained",
        "quadratic",
        "questions",
    )
}

METHODS: dict[str, Method] = {m.name: m for table in FAMILIES.values() for m in table.METHODS}

KEYS: dict[str, Key] = {
    key.name: key for keys in (SHARED_KEYS, *(t.KEYS for t in FAMILIES.values())) for key in keys
}

# Keys that only one method reads, and so say which is meant.
_IMPLIED = {
    "theorem": "proof",
    "choice": "multiple-choice",
    "answer": "prose",
    "supply": "transportation",
    "demand": "transportation",
    "costs": "hungarian",
    "profits": "hungarian",
}


def method_for(problem: Problem) -> Method:
    name = problem.get("method") or _default(problem)
    if name not in METHODS:
        hint = did_you_mean(name, METHODS) or "`symopt methods` lists them"
        raise problem.error(f"unknown method `{name}`", hint=hint)
    return METHODS[name]


def _default(problem: Problem) -> str:
    for key, method in _IMPLIED.items():
        if problem.setting(key):
            return method
    if problem.objective is None:
        raise problem.error(
            "there is no objective and no method",
            hint="begin the objective with `min` or `max`, or add a `method:` line",
        )
    if problem.integer:
        return "branch-and-bound"
    if problem.linear:
        return "simplex"
    if problem.get("point"):
        return "point"
    return "kkt" if problem.constraints else "stationary"


def unused_keys(problem: Problem, method: Method) -> list[str]:
    """Keys of the problem's own that the method does not read. The page names them."""
    used = (*method.requires, *method.options, *method.allows)
    own = dict.fromkeys(s.key for s in problem.settings if s.origin != "course")
    return [key for key in own if key not in used and not KEYS[key].general]

"""What can be said of the point where a run has ended."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from symopt.certify.existence import evidently_at_least
from symopt.certify.nonlinear import ConvexKKT, NoBetterPoint, convex_program, feasible_with
from symopt.exact.arithmetic import Undefined, is_exact, norm, real, settled
from symopt.exact.convexity import Finding
from symopt.exact.definiteness import Definiteness, classify
from symopt.exact.linalg import Vector, solve, subtract
from symopt.methods.descent.base import Descent
from symopt.methods.descent.loop import Outcome
from symopt.methods.descent.objective import Objective
from symopt.nonlinear import NonlinearProgram
from symopt.steps import Answer, Point, hidden
from symopt.symbolic import plain, to_sympy

PROOF_SECONDS = 2
_CLASSES = {
    "positive-definite": "local-min",
    "negative-definite": "local-max",
    "indefinite": "saddle",
}
_MIRRORED = {"local-min": "local-max", "local-max": "local-min"}


@dataclass(frozen=True, kw_only=True)
class DescentAnswer(Answer):
    """Derivatives are those of the function minimised, where they exist.

    `grounds` for an optimum are `convex`, `evident` or `solver`. `trend` is `cycles` or `climbs`
    for a run that is getting nowhere. `target` is the true minimiser of a convex quadratic.
    """

    path: tuple[Vector, ...] = hidden()
    tolerance: Any = hidden()
    gradient: Vector | None = hidden(default=None)
    curvature: Definiteness | None = hidden(default=None)
    convexity: Finding | None = hidden(default=None)
    grounds: str | None = None
    trend: str | None = None
    target: Vector | None = None
    distance: Any = None


def conclude(rule: Descent, outcome: Outcome) -> DescentAnswer:
    run, x = rule.run, outcome.x
    answer = DescentAnswer(
        **outcome.fields(),
        path=outcome.path,
        tolerance=run.tolerance,
        facts={"iterations": len(outcome.path) - 1, **rule.facts},
    )
    if outcome.status == "breakdown":
        return answer
    answer = _with_derivatives(answer, run.f, x)
    g = answer.gradient
    # A direct search may have hit the stationary point without knowing it.
    if outcome.status == "stationary" or (outcome.exact and g and is_exact(g) and not any(g)):
        return _stationary(rule, replace(answer, status="stationary"), x)
    if g and run.f.is_quadratic and (found := answer.curvature) and _class(found) == "local-min":
        origin = real([0] * len(x))
        target = subtract(origin, solve(found.matrix, run.f.gradient(origin)) or origin)
        answer = replace(answer, target=settled(target), distance=norm(subtract(x, target)))
    return replace(
        answer,
        trend=_trend(run.f, outcome.path) if rule.smooth and outcome.status == "stopped" else None,
    )


def _with_derivatives(answer: DescentAnswer, f: Objective, x: Vector) -> DescentAnswer:
    try:
        answer = replace(answer, gradient=f.gradient(x))
        return replace(answer, curvature=classify(f.hessian(x)))
    except Undefined:
        return answer


def _class(curvature: Definiteness | None) -> str:
    return _CLASSES.get(curvature.kind if curvature else "", "undecided")


def _stationary(rule: Descent, answer: DescentAnswer, x: Vector) -> DescentAnswer:
    run, smooth = rule.run, answer.gradient is not None
    program = NonlinearProgram.of(run.problem)
    value = plain(
        to_sympy(run.f.expr.xreplace(dict(zip(run.f.symbols, map(to_sympy, x)))) * run.sign)
    )
    answer = replace(answer, x=tuple(plain(to_sympy(v)) for v in x), value=value)
    kind, least = _class(answer.curvature), run.sign * to_sympy(value)
    if kind not in ("saddle", "local-max"):
        if smooth and (findings := convex_program(program, PROOF_SECONDS)):
            idle = (Fraction(0),) * len(run.problem.constraints) or None
            answer = replace(
                answer,
                grounds="convex",
                convexity=findings[None],
                claim=ConvexKKT(),
                multipliers=idle,
            )
        elif evidently_at_least(program, least):
            answer = replace(answer, grounds="evident", claim=NoBetterPoint())
        elif not smooth and feasible_with(program, "<", least, PROOF_SECONDS).holds is False:
            answer = replace(answer, grounds="solver", claim=NoBetterPoint())
    if answer.grounds:
        return replace(answer, status="optimal")
    kind = _MIRRORED.get(kind, kind) if run.sign < 0 else kind
    return replace(
        answer, points=(Point(x, value, kind=kind),), facts={**answer.facts, "class": kind}
    )


def _trend(f: Objective, path: tuple[Vector, ...]) -> str | None:
    if len(path) > 2 and path[-1] != path[-2] and path[-1] in path[-12:-1]:
        return "cycles"
    values = [f(x) for x in path[-4:]]
    rising = len(values) > 2 and all(a < b for a, b in pairwise(values))
    return "climbs" if rising and values[-1] > f(path[0]) else None

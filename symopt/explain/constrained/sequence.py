"""One minimisation of a penalty method, and the test that follows it."""

from symopt.exact.arithmetic import is_exact
from symopt.explain import latex
from symopt.explain.constrained.notation import size, tags
from symopt.explain.constrained.terms import PenaltySlate
from symopt.explain.descent.notation import brief, point
from symopt.explain.page import Page, explains
from symopt.methods.constrained.sequence import Minimisation, Progress
from symopt.methods.constrained.terms import piece_gradient


@explains(Minimisation)
def minimisation(page: Page, step: Minimisation) -> None:
    slate = PenaltySlate(page, step.at.k)
    model, weights = slate.model, step.weights or (0,) * len(page.problem.constraints)
    if step.failed:
        slate.say("constrained_penalty.raised", failed=step.failed)
    slate.say(
        "constrained_penalty.minimise",
        parameter=step.parameter,
        weights=step.weights and point(step.weights),
        rows=tags(step.penalised),
    )
    slate.show(slate.letter, slate.piece(step.penalised, step.parameter, weights))
    binding = [number - 1 for number in step.penalised]
    gradient = piece_gradient(model, slate.kind, binding, step.parameter, weights)
    linear = model.f.is_quadratic and model.linear and not slate.schedule.interior
    slate.stationarity([entry.expand() if linear else entry for entry in gradient])
    slate.say("constrained_penalty.solved", linear=linear, exact=is_exact(step.to))
    page.formula(f"{slate.x(1)} = {point(step.to)}", latex.chain(slate.letter, step.value))
    condition = step.condition and latex.decimal(step.condition, 4)
    slate.say("constrained_penalty.conditioning", hessian=step.hessian, condition=condition)


@explains(Progress)
def progress(page: Page, step: Progress) -> None:
    slate = PenaltySlate(page, step.at.k)
    slate.say(
        "constrained_penalty.estimates",
        values=point(step.values),
        formula=slate.words(f"constrained_penalty.estimate.{slate.kind}").strip("$"),
        first=page.first_time("estimates"),
    )
    slate.show(slate.upper(slate.u), point(step.multipliers))
    slate.say(
        "constrained_penalty.test",
        first=page.first_time("error"),
        test=size("e", step.norm, step.tolerance),
        met=step.norm <= step.tolerance,
    )
    if step.following is not None:
        slate.say(
            "constrained_penalty.next",
            following=step.following,
            kept=step.following == step.parameter,
            fixed=slate.schedule.factor == 1,
            before=brief(step.before),
        )

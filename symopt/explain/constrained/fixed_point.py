"""The multiplier method in closed form."""

from symopt.explain import latex
from symopt.explain.constrained.closed_form import case_heading, sample_table
from symopt.explain.constrained.notation import indexed
from symopt.explain.constrained.terms import PenaltySlate
from symopt.explain.descent.notation import point
from symopt.explain.page import Page, explains
from symopt.methods.constrained.fixed_point import FixedPoint, RejectedCase


@explains(RejectedCase)
def rejected_case(page: Page, step: RejectedCase) -> None:
    slate = PenaltySlate(page)
    case_heading(slate, step, RejectedCase, FixedPoint)
    held = bool(step.penalised or slate.model.equalities)
    values = {"point": step.x and point(step.x), "row": step.number, "value": step.value}
    slate.say(f"constrained_penalty.rejected.{step.verdict}", held=held, **values)


@explains(FixedPoint)
def fixed_point(page: Page, step: FixedPoint) -> None:
    slate = PenaltySlate(page)
    case_heading(slate, step, RejectedCase, FixedPoint)
    slate.show(slate.letter, slate.piece(step.penalised, slate.parameter, step.symbols))
    slate.say("constrained_penalty.stationary")
    slate.stationarity(step.gradient)
    slate.say("constrained_penalty.fixed.minimiser", hessian=step.hessian, least=step.least)
    page.system(
        f"{latex.var(name)} = {latex.tex(v)}" for name, v in zip(page.problem.variables, step.x)
    )
    if step.held:
        slate.say("constrained_penalty.fixed.update")
        page.system(
            rf"{slate.u}_{{{i}}}^+ = {slate.u}_{{{i}}} {slate.minus} {slate.p} g_{{{i}}} = {latex.tex(update)}"
            for i, update in zip(step.held, step.updates)
        )
    rate = step.updates[0].diff(step.symbols[step.held[0] - 1]) if len(step.held) == 1 else None
    settled = indexed(slate.u, step.held, (step.multipliers[i - 1] for i in step.held))
    slate.say(
        "constrained_penalty.fixed.limit",
        rate=None if rate is None else rate.factor(),
        settled=r",\ ".join(settled),
        point=point(step.limit),
    )
    if step.samples and step.held:
        with page.together():
            slate.say("constrained_penalty.fixed.samples", parameter=step.samples[0].parameter)
            sample_table(slate, step.samples)

"""The linearised problem of a Frank–Wolfe iteration."""

from dataclasses import replace

from symopt.certify.lagrangian import linear_part
from symopt.explain import latex
from symopt.explain.constrained.notation import Slate, components
from symopt.explain.constrained.subproblems import show_tableaux
from symopt.explain.descent.loop import versus
from symopt.explain.descent.notation import column, point
from symopt.explain.page import Page, explains
from symopt.methods.constrained.frank_wolfe import Linearisation
from symopt.methods.constrained.model import all_fractions


@explains(Linearisation)
def linearisation(page: Page, step: Linearisation) -> None:
    slate, gradient = Slate.of(page, step), step.at.gradient
    slate.show(slate.gradient(), column(gradient))
    names = tuple(components("y", len(gradient)))
    objective = latex.linear_form(gradient, names)
    slate.say("constrained_directions.frank-wolfe.program", objective=objective)
    if page.full and all_fractions(gradient):
        show_tableaux(page, replace(linear_part(page.problem), c=gradient, variables=names), "z")
    if step.vertex is None:
        slate.say("constrained_directions.frank-wolfe.ray", ray=point(step.ray or ()))
        return
    y = slate.upper("y")
    slate.say(
        "constrained_directions.frank-wolfe.vertex",
        y=y,
        vertex=point(step.vertex),
        unique=step.unique,
    )
    difference = f"{latex.column(step.vertex)} - {latex.column(step.at.x)}"
    slate.show(slate.d(), f"{y} - {slate.x()}", difference, column(step.d))
    slate.show(f"{slate.gradient()}^T {slate.d()}", latex.products(gradient, step.d), step.slope)
    gap = abs(step.slope)
    ending = "zero" if not gap else "small" if gap <= step.tolerance else "descends"
    slate.say(f"constrained_directions.frank-wolfe.{ending}", test=versus(gap, step.tolerance))

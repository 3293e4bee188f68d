"""The linearised problem of a Frank–Wolfe iteration."""

from symopt.explain import latex
from symopt.explain.constrained.notation import Slate, components
from symopt.explain.descent.loop import versus
from symopt.explain.descent.notation import column, point
from symopt.explain.page import Page, explains
from symopt.methods.constrained.frank_wolfe import Linearisation


@explains(Linearisation)
def linearisation(page: Page, step: Linearisation) -> None:
    slate, gradient = Slate.of(page, step), step.at.gradient
    slate.show(slate.gradient(), column(gradient))
    objective = latex.linear_form(gradient, components("y", len(gradient)))
    slate.say("constrained_directions.frank-wolfe.program", objective=objective)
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

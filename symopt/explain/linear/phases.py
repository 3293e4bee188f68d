"""The starting basis, the artificial variables, and the change of phase."""

from symopt.explain import latex
from symopt.explain.latex import var
from symopt.explain.linear.standard_form import equation_system
from symopt.explain.linear.tableau import (
    convention,
    cost_name,
    improving_sign,
    show_tableau,
    too_large,
)
from symopt.explain.page import Page, explains
from symopt.methods.linear.phases import PhaseTwo, RedundantRow, Start
from symopt.methods.linear.tableau import Tableau


def objective_tex(t: Tableau) -> str:
    return f"{var(t.objective)} = {latex.linear_form(t.costs, t.names, t.constant)}"


def pricing(page: Page, t: Tableau) -> None:
    """Show how the objective row is found, if the basic variables have costs to price out."""
    priced = [(i, t.costs[j]) for i, j in enumerate(t.basis) if t.costs[j]]
    if not priced or too_large(page, t):
        return
    if convention(page) == "dictionary":
        terms = [(t.value, ""), *((-t.reduced[j], var(t.names[j])) for j in t.nonbasic)]
        page.say(
            "linear.pricing-dictionary", objective=f"{var(t.objective)} = {latex.linear(terms)}"
        )
        return
    c_b = [c for _, c in priced]
    lines = []
    for j in t.nonbasic:
        z = latex.total(
            rf"{latex.factor(c)} \times {latex.factor(t.rows[i][j])}" for i, c in priced
        )
        if convention(page) == "zj-cj":
            stages = [
                f"z_{{{j + 1}}} - c_{{{j + 1}}}",
                f"{z} - {latex.factor(t.costs[j])}",
                t.reduced[j],
            ]
        else:
            z = latex.bracket(z) if len(c_b) > 1 else z
            stages = [rf"\sigma_{{{j + 1}}}", f"{latex.tex(t.costs[j])} - {z}", -t.reduced[j]]
        lines.append(f"{var(t.names[j])}" + r"\colon\quad " + latex.chain(*stages))
    page.say(
        "linear.pricing", convention=convention(page), c_b=latex.point(t.costs[j] for j in t.basis)
    )
    page.system(lines)


def reading(page: Page, t: Tableau) -> None:
    page.say(
        f"linear.reading.{convention(page)}",
        cost=cost_name(page),
        sign=improving_sign(page, t),
        t=t,
    )


@explains(Start)
def start(page: Page, step: Start) -> None:
    t = step.tableau
    basis = [t.names[j] for j in t.basis]
    page.heading(f"linear.start-heading.{step.kind}")
    if step.kind == "ready":
        asked = page.method in ("two-phase", "big-m")
        page.say("linear.start-ready" if basis else "linear.start-empty", basis=basis, asked=asked)
    else:
        lacking = [i + 1 for i, j in enumerate(t.basis) if t.names[j] in step.artificial]
        page.say(f"linear.start-{step.kind}", artificial=step.artificial, rows=lacking, t=t)
        if not too_large(page, t):
            equation_system(
                page, t.sense, objective_tex(t), zip(map(tuple, t.rows), t.rhs), t.names
            )
            page.say("linear.first-basis", basis=basis)
    pricing(page, t)
    reading(page, t)


@explains(RedundantRow)
def redundant_row(page: Page, step: RedundantRow) -> None:
    with page.together():
        page.heading("linear.redundant-heading", 3)
        if not too_large(page, step.tableau):
            show_tableau(page, step.tableau, step.r)
        page.say("linear.redundant", artificial=step.artificial)


@explains(PhaseTwo)
def phase_two(page: Page, step: PhaseTwo) -> None:
    t = step.tableau
    page.heading("linear.phase-two-heading")
    page.say(
        "linear.phase-two", basis=[t.names[j] for j in t.basis], t=t, objective=objective_tex(t)
    )
    pricing(page, t)
    page.say("linear.improving", cost=cost_name(page), sign=improving_sign(page, t), t=t)

"""A quadratic program in matrices."""

from symopt.exact import linalg
from symopt.explain import latex
from symopt.explain.constrained.notation import tags
from symopt.explain.constrained.start import open_page
from symopt.explain.page import Page, explains
from symopt.methods.quadratic.program import QuadraticProgram


@explains(QuadraticProgram)
def quadratic_program(page: Page, step: QuadraticProgram) -> None:
    slate = open_page(page)
    slate.say("quadratic.objective", constant=step.constant)
    page.formula(f"H = {latex.matrix(step.hessian)}", f"c = {latex.column(step.c)}")
    equalities = [i + 1 for i in step.equalities]
    only = len(equalities) == len(step.rows)
    slate.say("quadratic.constraints", equalities=tags(equalities), only=only)
    a = [linalg.scale(slate.turn, row.a) for row in step.rows]
    b = [slate.turn * row.b for row in step.rows]
    page.formula(f"A = {latex.matrix(a)}", f"b = {latex.column(b)}")

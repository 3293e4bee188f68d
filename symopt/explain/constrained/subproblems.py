"""How the linear and quadratic programs inside an iteration are solved."""

from collections.abc import Sequence

from symopt.exact import linalg
from symopt.exact.linalg import Matrix, Vector
from symopt.explain import latex
from symopt.explain.constrained.notation import Slate, linear_system, tags
from symopt.explain.page import Page
from symopt.explain.statement import state
from symopt.methods.linear.phases import two_phases
from symopt.methods.linear.pivoting import Run
from symopt.methods.linear.simplex import conclude
from symopt.methods.linear.standard_form import standardize
from symopt.methods.quadratic.subspace import kkt_matrix
from symopt.problem import Problem
from symopt.program import LinearProgram, LinearRow
from symopt.steps import recorded


def show_tableaux(page: Page, program: LinearProgram, name: str) -> None:
    """The simplex method's working, with `name` for the objective."""
    form, run = standardize(program, objective=name), Run()
    steps, last = recorded(two_phases(form, run))
    problem = Problem.from_linear(program, name)
    page.say("constrained_directions.program.numbered")
    state(page, problem)
    page.nested((form, *steps, conclude(form, last, run, face=False)), problem)


def show_kkt_system(
    slate: Slate,
    hessian: Matrix,
    c: Vector,
    rows: Sequence[LinearRow],
    names: Sequence[str],
    multipliers: Vector,
) -> None:
    """The equations that fix a quadratic program's solution. A row reads a·x ≥ b or a·x = b."""
    held = [i for i, row in enumerate(rows) if row.relation == "=" or multipliers[i]]
    slate.say(
        "quadratic_sqp.held",
        rows=tags(i + 1 for i in held),
        others=len(held) < len(rows),
        equations=all(row.relation == "=" for row in rows),
    )
    a = [linalg.scale(slate.turn, rows[i].a) for i in held]
    unknowns = [*map(latex.var, names), *(f"{slate.u}_{{{i + 1}}}" for i in held)]
    right = [*linalg.scale(-1, c), *(slate.turn * rows[i].b for i in held)]
    linear_system(slate.page, kkt_matrix(hessian, a, -slate.turn), unknowns, right)
    slate.say("quadratic_sqp.solved")

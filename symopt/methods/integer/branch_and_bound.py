"""Branch and bound, for pure and mixed integer programs."""

from collections.abc import Iterator

from symopt.certify.integer import ONE
from symopt.methods.integer.relaxation import Relaxation
from symopt.methods.integer.root import integer_program, solve_from_relaxation
from symopt.methods.integer.tree import Search
from symopt.methods.integer.verdict import IntegerAnswer
from symopt.problem import Problem
from symopt.steps import Pen, Step, Steps


def run(problem: Problem, pen: Pen) -> Iterator[Step]:
    model = integer_program(problem, "branch-and-bound")

    def search(root: Relaxation) -> Steps[IntegerAnswer]:
        return Search(problem, model, root).run(problem.get("iterations"))

    factors, shown = [ONE] * len(model.relaxed.rows), bool(problem.get("node-tableaux"))
    yield (yield from solve_from_relaxation(problem, model, factors, shown, search))

"""Steps that are given, and directions that lead uphill."""

from symopt.explain import latex
from symopt.explain.descent.notation import Board
from symopt.explain.page import Page, explains
from symopt.methods.descent.inexact import InexactSearch
from symopt.methods.descent.step_rules import GivenStep, Uphill


def slope_formula(board: Board, step: Uphill | InexactSearch) -> str:
    """∇fᵀd, with the numbers put in."""
    formula = board.gradient() + ("" if board.scalar else "^T ") + board.d()
    return latex.chain(formula, latex.products(step.at.gradient, step.d), step.slope)


@explains(Uphill)
def uphill(page: Page, step: Uphill) -> None:
    board = Board.of(page, step)
    board.say("descent_search.uphill", formula=slope_formula(board, step), slope=step.slope)


@explains(GivenStep)
def given_step(page: Page, step: GivenStep) -> None:
    board = Board.of(page, step)
    count = str(step.at.k + 1)
    below = rf"\sqrt{{{count}}}" if page.problem.get("decay") == "sqrt" else count
    worked = latex.chain(rf"{latex.factor(step.alpha)} \times \frac{{1}}{{{below}}}", step.length)
    page.tell(
        board.words(f"descent_search.{step.rule}", step=step, worked=worked),
        board.words("descent_search.cut", step=step) if step.largest is not None else "",
    )

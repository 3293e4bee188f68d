"""The direction of steepest descent."""

from symopt.explain import latex
from symopt.explain.descent.notation import Board, column
from symopt.explain.page import Page, explains
from symopt.methods.descent.base import Downhill


@explains(Downhill)
def downhill(page: Page, step: Downhill) -> None:
    board = Board.of(page, step)
    formula = latex.chain(board.d(), "-" + board.gradient(), column(step.d))
    board.say("descent_directions." + ("restart" if step.restart else "downhill"), formula=formula)

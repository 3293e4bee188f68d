"""Iterations: the first few in full, and all of them in a table."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Any

from symopt.explain import latex
from symopt.explain.descent.notation import (
    Board,
    announced,
    brief,
    column,
    constant,
    point,
    squares,
    times,
    with_decimal,
)
from symopt.explain.page import Page, explains
from symopt.methods.descent.loop import GradientTest, Iteration, Move

IN_FULL = 3  # and one more, where that finishes the run
MOST_ROWS = 250


@explains(Iteration)
def iteration(page: Page, step: Iteration) -> None:
    if step.k == IN_FULL and not page.full and len(run := _run_of(page, step)) > IN_FULL + 2:
        page.heading("descent.later-iterations", 3)
        page.say("descent.rest-in-table")
        iterate_table(page, run)
    elif step.k <= IN_FULL or step.last or page.full:
        _in_full(page, step)
        if step.last and step.k > 1 and (page.full or step.k <= IN_FULL + 1):
            with page.together():
                page.heading("descent.summary", 3)
                iterate_table(page, _run_of(page, step))


def _run_of(page: Page, step: Iteration) -> list[Iteration]:
    """Every iteration of the run that this one belongs to."""
    every = [s for s in page.steps if isinstance(s, Iteration)]
    first = next(i for i, s in enumerate(every) if s is step) - step.k
    return [every[first], *takewhile(lambda s: s.k > 0, every[first + 1 :])]


def _in_full(page: Page, step: Iteration) -> None:
    board = Board(page, step.k, step.letter)
    only_tested = step.last and len(step.working) <= 1
    name = "iteration" if not only_tested else "last-point" if step.k else "first-point"
    page.heading(f"descent.{name}", 3, number=step.k + 1)
    x, value = announced(page, (step.x, step.value))
    board.say("descent.at", point=point(x), value=value)
    for part in step.working:
        page.explain([announced(page, part)])


def iterate_table(page: Page, run: Sequence[Iteration]) -> None:
    board = Board(page, 0, run[0].letter)
    x = board.point + "^{(k)}"
    headers = {
        "norm": board.norm(f"{board.derivative(1)}({x})"),
        "d": "d^{(k)}",
        "step": r"\lambda_k",
        "beta": r"\beta_{k-1}",
    }
    keys = list(dict.fromkeys(key for step in run for key in step.columns))
    if len(run[0].x) > 2 or len(keys) > 3:  # the width is better spent on the rest
        keys = [key for key in keys if key != "d"]
    keys.sort(key=lambda key: key == "step")
    header = [headers.get(key) or page.words(key, f=board.f, x=x) for key in keys]

    def entry(value: Any) -> Any:
        return page.words(value) if isinstance(value, str) else brief(value)

    def row(step: Iteration) -> list[Any]:
        numbers = [step.x, step.value, *map(step.columns.get, keys)]
        return [page.index(step.k), *map(entry, numbers)]

    if len(run) <= MOST_ROWS or page.full:
        rows = [row(step) for step in run]
    else:
        gap = [r"\vdots"] * (3 + len(keys))
        rows = [*map(row, run[:40]), gap, *map(row, run[-10:])]
    page.table(["k", x, f"{board.f}({x})", *header], rows)
    if any("." in latex.tex(v) for r in rows for v in r if v is not None) and page.first_time(
        "decimals"
    ):
        page.say("descent.table-decimals")


def versus(size: Any, tolerance: Any) -> str:
    """`> ε` or `≤ ε`, with ε's value; nothing when the run has no tolerance."""
    if not tolerance or not size:
        return ""
    return (r" \le " if size <= tolerance else " > ") + rf"\varepsilon = {constant(tolerance)}"


@explains(GradientTest)
def gradient_test(page: Page, step: GradientTest) -> None:
    board, g = Board.of(page, step), step.gradient
    parts = [f"{board.gradient()} = {column(g)}"]
    if any(g):
        short = 1 < len(g) <= 3 and len(squares(g)) < 110
        worked = rf" = \sqrt{{{squares(g)}}}" if short else ""
        size = with_decimal(step.norm) + versus(step.norm, step.tolerance)
        parts.append(f"{board.norm(board.gradient())}{worked} {size}")
    page.formula(*parts)


@explains(Move)
def move(page: Page, step: Move) -> None:
    board = Board.of(page, step)
    formula = board.x() + " + " + ("" if step.unit else board.lower(r"\lambda")) + board.d()
    change = column(step.d) if step.unit and step.length == 1 else times(step.length, step.d)
    numbers = latex.total([column(step.at.x), change])
    board.show(board.x(1), formula, numbers, column(step.to))

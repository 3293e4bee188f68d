"""Minimising the Lagrangian over one group of variables."""

from collections.abc import Sequence
from typing import Any

import sympy

from symopt.exact.domain import KINKS, degree
from symopt.explain import latex
from symopt.explain.convexity.proofs import relations_tex
from symopt.explain.page import Page, explains
from symopt.methods.convexity.infimum import Infimum
from symopt.methods.convexity.pieces import Piece


def collected(expr: Any, symbols: Sequence[Any]) -> str:
    """The sum with the terms of each function of the variables together, and the rest last."""
    weights: dict[Any, Any] = {}
    for term in sympy.Add.make_args(sympy.expand(expr, power_exp=False, log=False)):
        weight, part = term.as_independent(*symbols, as_Add=False)
        weights[part] = weights.get(part, 0) + weight
    parts = sorted(weights, key=lambda p: (-degree(p, symbols), sympy.default_sort_key(p)))
    terms = []
    for part in parts:
        weight = weights[part]
        if part == 1 or not weight.is_Add:
            terms.append(
                latex.tex(weight * part)
                if part == 1 or not part.is_polynomial()
                else latex.linear([(weight, latex.tex(part))])
            )
        elif all(term.could_extract_minus_sign() for term in weight.args):
            terms.append("-" + latex.linear([(-weight, latex.tex(part))]))
        else:
            terms.append(latex.linear([(weight, latex.tex(part))]))
    return latex.total(terms)


def _minimiser(page: Page, piece: Piece) -> str:
    if piece.minimiser is None:
        return page.words("convexity-dual.not-attained")
    return r",\ ".join(latex.chain(x, value) for x, value in piece.minimiser)


@explains(Infimum)
def infimum(page: Page, step: Infimum) -> None:
    x = step.symbols
    if page.first_time("convexity-dual.function"):
        page.heading("convexity-dual.function-heading")
        groups = sum(isinstance(other, Infimum) for other in page.steps)
        page.say("convexity-dual.function", separate=groups > 1)
    single = len(step.pieces) == 1 and step.pieces[0].minimiser is not None
    slopes = (
        [latex.chain(collected(step.phi.diff(s), x), "0") for s in x]
        if not step.phi.has(*KINKS)
        else []
    )
    values = {
        "variables": ", ".join(map(latex.tex, x)),
        "phi": collected(step.phi, x),
        "within": relations_tex(step.within),
        "equations": r",\quad ".join(slopes),
        "plain": single and not step.pieces[0].conditions,
    }
    page.tell(
        page.words("convexity-dual.group", **values),
        page.words(f"convexity-dual.way.{step.way}", **values),
    )
    if not step.pieces:
        page.say("convexity-dual.never")
    elif single:
        (piece,) = step.pieces
        page.say(
            "convexity-dual.single",
            conditions=relations_tex(piece.conditions),
            minimiser=_minimiser(page, piece),
            value=piece.value,
            anywhere=step.way == "line" and not step.within,
        )
    else:
        header = [page.words(f"convexity-dual.column.{name}") for name in ("case", "at", "value")]
        rows = ([relations_tex(p.conditions), _minimiser(page, p), p.value] for p in step.pieces)
        page.table(header, rows, rules=(1,))
        if not step.everywhere:
            page.say("convexity-dual.otherwise")

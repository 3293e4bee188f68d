"""Ranges of a parameter, and the minors whose signs set them."""

from collections.abc import Sequence
from typing import Any

from symopt.exact.decide import value_at
from symopt.exact.parameter import Interval
from symopt.exact.sign import sign
from symopt.explain import latex
from symopt.explain.answer import equals
from symopt.explain.convexity.minors import minor_name
from symopt.explain.page import Page, explains
from symopt.explain.sentences import Words
from symopt.methods.convexity.ranges import CriticalValues

Minors = Sequence[tuple[tuple[int, ...], Any]]


def range_tex(interval: Interval, name: str) -> str:
    """Such as 0 < a ≤ 2, for the parameter whose LaTeX is `name`."""
    low, high = interval.low, interval.high
    if interval.is_point:
        return f"{name} {equals(low)}"
    if high.is_infinite:
        if low.is_infinite:
            return rf"{name} \in \mathbb{{R}}"
        return latex.relation(name, ">=" if interval.low_closed else ">", low)
    upper = latex.relation(name, "<=" if interval.high_closed else "<", high)
    return upper if low.is_infinite else latex.relation(low, "<" + "=" * interval.low_closed, upper)


def ranges_words(page: Page, intervals: Sequence[Interval], name: str) -> Words:
    """`for a < 0 or a > 1`, `for every a` or `for no a`."""
    every = any(i.low.is_infinite and i.high.is_infinite for i in intervals)
    ranges = [range_tex(interval, name) for interval in intervals]
    return page.words("convexity.ranges.where", ranges=ranges, every=every, name=name)


def list_minors(page: Page, minors: Minors) -> None:
    page.system(latex.chain(minor_name(rows, False), value) for rows, value in minors)


def sign_cell(value: Any, parameter: Any, at: Any) -> str:
    return "0+-"[sign(value_at(value, [parameter], [at]))]


def name_values(page: Page, parameter: Any, values: Sequence[Any]) -> None:
    """The polynomial of each critical value that is printed as a decimal."""
    for root in dict.fromkeys(r for v in values for r in v.atoms() if hasattr(r, "poly")):
        polynomial = root.poly.as_expr(parameter)
        page.say("convexity.ranges.root", value=root, polynomial=polynomial)


@explains(CriticalValues)
def critical_values(page: Page, step: CriticalValues) -> None:
    x = page.problem.symbols
    for curvature in step.curvatures:
        page.heading(
            "convexity.constraint-heading" if curvature.number else "convexity.function-heading",
            number=curvature.number,
        )
        if len(x) == 1:
            page.say("convexity.ranges.second-derivative", value=curvature.minors[0][1])
            continue
        page.say("convexity.ranges.hessian", hessian=curvature.hessian)
        list_minors(page, curvature.minors)
    page.heading("convexity.ranges.heading", name=step.parameter)
    varying = any(value.has(*x) for c in step.curvatures for _, value in c.minors)
    page.say(
        "convexity.ranges.critical",
        step=step,
        name=step.parameter,
        values=", ".join(map(latex.tex, step.values)),
        varying=varying,
        sets=any(c.body.has(step.parameter) for c in page.problem.constraints),
    )
    name_values(page, step.parameter, step.values)

"""One page that sets several methods side by side."""

import math
from typing import Any

from symopt.blocks import Figure, Label, Stroke
from symopt.exact.arithmetic import Undefined, log, norm, rounded
from symopt.explain.contours import landscape
from symopt.explain.descent import task
from symopt.explain.descent.notation import Board, brief, constant
from symopt.explain.descent.pictures import in_view
from symopt.explain.page import Page, content, explains
from symopt.explain.plot import Plot, label_size
from symopt.explain.sentences import Words
from symopt.methods.descent.compare import Comparison, Entry, entries_of
from symopt.methods.descent.objective import Objective

COLOURS = ("red", "blue", "green", "orange", "purple", "ink", "grey", "red")
FIRST_ITERATES = 3


def _name(page: Page, method: str, step: Any) -> Words:
    name = page.words(f"descent.short.{method}")
    if step is None:
        return name
    rule = page.words(f"descent.short.{step}") if isinstance(step, str) else None
    return page.words("descent.compare.with", method=name, rule=rule, step=step)


def name_of(page: Page, entry: Entry) -> Words:
    return _name(page, entry.method, entry.rule)


def task_values(page: Page) -> dict[str, Any]:
    names = [_name(page, method, step) for method, step in entries_of(page.problem)]
    return {**task.task_values(page), "names": names}


@explains(Entry)
def entry(page: Page, step: Entry) -> None:
    """The entries share one table, written for the first of them."""
    if not page.first_time("comparison"):
        return
    entries = [s for s in page.steps if isinstance(s, Entry)]
    count = min(FIRST_ITERATES, max(len(e.outcome.path) for e in entries) - 1)
    if not count:
        return
    page.heading("descent.compare.first")
    rows = []
    for e in entries:
        path = [brief(x, 3) for x in e.outcome.path[1 : count + 1]]
        rows.append([name_of(page, e), *path, *[None] * (count - len(path))])
    header = [Board(page, k + 1).x() for k in range(count)]
    page.table([page.words("descent.compare.method"), *header], rows, align="l")


def _norms(page: Page, entry: Entry) -> list[Any]:
    """‖∇f‖ along the path, for every method alike; None at a kink."""
    f = Objective.of(page.problem)

    def size(x: Any) -> Any:
        try:
            return rounded(norm(f.gradient(tuple(map(rounded, x)))))
        except Undefined:
            return None

    return [size(x) for x in entry.outcome.path]


@explains(Comparison)
def comparison(page: Page, answer: Comparison) -> None:
    norms = [_norms(page, e) for e in answer.entries]
    rows = [
        [
            name_of(page, e),
            len(e.outcome.path) - 1,
            brief(e.outcome.x),
            _value(e.outcome.value),
            sizes[-1],
            page.words(f"descent.compare.status.{e.outcome.status}"),
        ]
        for e, sizes in zip(answer.entries, norms)
    ]
    method, count, last, ending = (
        page.words(f"descent.compare.{key}") for key in ("method", "count", "last", "ending")
    )
    with page.answer():
        tolerance = answer.tolerance and constant(answer.tolerance)
        page.say("descent.compare.limits", tolerance=tolerance, limit=answer.limit)
        page.table([method, count, last, "f", r"\|\nabla f\|", ending], rows, align="l")
    for e in answer.entries:
        if reason := e.outcome.reason:
            why = page.words(reason.sentence, **reason.values)
            page.say("descent.compare.why", name=name_of(page, e), why=why)
    points = [in_view(e.outcome.path) for e in answer.entries]
    if plot := landscape(page.problem, [x for path in points for x in path], margin=0.2):
        _lines(page, answer, plot, points, "paths")
    _convergence(page, answer, norms)


def _value(value: Any) -> Any:
    return value.evalf(20) if hasattr(value, "evalf") else brief(value)


def _convergence(page: Page, answer: Comparison, norms: list[list[Any]]) -> None:
    heights = [[float(log(v)) / math.log(10) if v else None for v in sizes] for sizes in norms]
    known = [h for row in heights for h in row if h is not None]
    longest = max(map(len, norms)) - 1
    if not known or not longest:
        return
    bottom, top = math.floor(min(known)) - 1, math.ceil(max(known) + 0.2)
    first = page.index(0)
    window = (first, bottom, first + max(longest * 1.05, 7.2), top)
    plot = Plot(window, ["k", r"\log_{10} \|\nabla f\|"], 230, 140)
    curves = [
        [
            (first + k, bottom if h is None else h)
            for k, (h, v) in enumerate(zip(row, sizes))
            if v is not None
        ]
        for row, sizes in zip(heights, norms)
    ]
    _lines(page, answer, plot, curves, "norms")


def _lines(
    page: Page, answer: Comparison, plot: Plot, curves: list[list[Any]], caption: str
) -> None:
    """Methods often share their first steps, so each line is thinner than the one beneath it."""
    styles = [
        (COLOURS[i], 2.2 - 1.5 * i / (len(curves) - 1), i % 2 == 1) for i in range(len(curves))
    ]
    for curve, (colour, width, dashed) in zip(curves, styles):
        plot.curve(curve, colour, width, dashed)
        for x in curve[:25]:
            plot.dot(x, colour=colour)
    figure = plot.figure(page.words(f"descent.compare.{caption}"))
    shapes, room = list(figure.shapes), 0.0
    for i, (e, (colour, width, dashed)) in enumerate(zip(answer.entries, styles)):
        text, x, y = content(name_of(page, e)), figure.width - 20, figure.height - 26 - 15 * i
        half = label_size(text, 9)[0] / 2
        shapes += [
            Stroke((((x, y), (x + 20, y)),), colour, "", width, dashed),
            Label((x + 25 + half, y), text),
        ]
        room = max(room, 2 * half + 10)
    page.add(Figure(figure.width + room, figure.height, tuple(shapes), figure.caption))

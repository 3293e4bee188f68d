"""The final point, its value, and the verdict on the problem."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from symopt.exact.arithmetic import Undefined, real
from symopt.explain import latex
from symopt.marking import evaluate
from symopt.marking.compare import (
    agrees,
    all_agree,
    as_typed,
    is_infinite,
    numbers_for,
    numbers_in,
    same,
    values,
)
from symopt.marking.context import Context, Focus
from symopt.marking.differences import difference, wrong_components
from symopt.marking.sheet import RIGHT, UNDECIDED, Fault, note
from symopt.marking.tableaux.sources import standard_forms
from symopt.methods.linear.simplex import solve_program
from symopt.problem import Problem
from symopt.program import LinearProgram, LinearRow, holds
from symopt.read.work import Entry
from symopt.read.work_values import Written
from symopt.steps import CERTIFIED, Answer, Point

STATUSES = (*CERTIFIED, "stationary", "converged", "stopped", "breakdown")
_INFINITE = (math.inf,)


def _as_point(answer: Answer) -> Point:
    return Point(answer.x or (), answer.value, answer.multipliers)


def _on_the_way(truth: Answer) -> list[Answer]:
    """The optima that a method passes before its last: of a relaxation, or before a change."""
    found = [outcome.answer for outcome in getattr(truth, "outcomes", ())]
    found += [truth.original] if hasattr(truth, "original") else []
    if relaxation := truth.facts.get("relaxation"):
        found.append(Answer(status="optimal", **relaxation))
    return found


def mark_vector(entry: Entry, context: Context, last: bool) -> None:
    """`x = (…)`, with or without the slack variables. Only the `last` must be the answer."""
    n, written = len(context.problem.variables), numbers_in(entry)
    forms = [f for f in standard_forms(context.problem) if len(f.names) == len(written) != n]
    if not forms:
        earlier = [a.x for a in _on_the_way(context.truth) if a.x and len(a.x) == len(written)]
        mark_x(entry, numbers_for(entry, earlier[0] if earlier else [0] * n), context, last)
        return
    form, unit = forms[0], max(number.unit for number in written)
    mark_x(entry, [Written(v, unit) for v in form.point(real(values(written)))], context, last)
    if context.focus and context.focus.true:
        expected = list(values(written))
        for e in (e for e in form.equations if e.slack is not None):
            assert e.slack is not None
            row = form.program.rows[e.row]
            expected[e.slack] = abs(row.at(real(context.focus.true.x)) - row.b)
        if not all_agree(written, expected):
            context.sheet.wrong(entry.place, difference(written, expected, note("answer.slacks")))


def mark_components(entries: Sequence[Entry], context: Context, last: bool) -> None:
    """`x1 = 2`, `x2 = 6`. Any that are left out are taken from the answer."""
    given = {entry.name: numbers_for(entry, 0)[0] for entry in entries}
    partial = [given.get(name) for name in context.problem.variables]
    known = [a.x for a in (context.truth, *context.followed.answers) if a.x]
    rest = next((x for x in known if all_agree(partial, x)), known[0] if known else None)
    if rest is None and None in partial:
        raise entries[0].error("give every variable a value", "or write x = (…)")
    written = [number or Written((rest or ())[j]) for j, number in enumerate(partial)]
    names = [context.problem.variables[j] for j in wrong_components(written, rest or ())]
    blamed = next((entry for entry in entries if entry.name in names), entries[0])
    mark_x(blamed, written, context, last)
    for entry in entries:
        context.sheet.credit(entry.place, bool(context.focus and context.focus.true))


def mark_x(entry: Entry, written: Sequence[Written], context: Context, last: bool) -> None:
    sheet, x = context.sheet, values(written)
    true = _optimum_like(written, context)
    passed = [a for a in _on_the_way(context.truth) if not last and all_agree(written, a.x)]
    if true is None and passed:
        context.focus = Focus(x, _as_point(passed[0]))
        sheet.give(entry.place, RIGHT)
        return
    context.focus = Focus(x, true)
    if true or any(all_agree(written, answer.x) for answer in context.followed.answers):
        sheet.credit(entry.place, true is not None)
        sheet.finished = True
    elif fault := _infeasibility(written, context) or _inferiority(written, context):
        sheet.wrong(entry.place, fault)
    else:
        sheet.give(entry.place, UNDECIDED)


def _optimum_like(written: Sequence[Written], context: Context) -> Point | None:
    """The answer's point, or another that is as good, if that is what was written."""
    truth, problem, x = context.truth, context.problem, values(written)
    if truth.status != "unbounded" and all_agree(written, truth.x):
        return _as_point(truth)
    if len(written) != len(problem.variables):
        return None
    if truth.intervals and truth.intervals[-1][0] <= real(x[0]) <= truth.intervals[-1][1]:
        return Point(x)  # books differ on which point of the last interval to report
    if truth.facts.get("solvable"):  # any solution of the system will do
        return Point(x) if evaluate.violated(problem, x) is None else None
    if truth.status != "optimal":
        return None
    for point in truth.points or ():
        best = point.feasible is not False and same(point.value, truth.value)
        if best and all_agree(written, point.x):
            return point
    if any(same(family["value"], truth.value) for family in families_through(written, context)):
        return Point(x, truth.value)
    if problem.linear and not problem.integer:
        found = optimum_near(problem.linear, written, truth.value)
        return Point(found, truth.value, truth.multipliers) if found else None
    try:
        feasible = evaluate.violated(problem, x) is None and not evaluate.not_whole(problem, x)
        best = feasible and same(evaluate.objective(problem, x), truth.value)
    except Undefined:
        return None
    return Point(x, truth.value) if best else None


def families_through(written: Sequence[Written], context: Context) -> list[Any]:
    """The continua of stationary points on which the point lies, but for rounding."""
    problem, x = context.problem, real(values(written))

    def satisfied(equation: Any) -> bool:
        f = evaluate.function(problem, equation)
        slack = sum(abs(slope) * w.unit / 2 for slope, w in zip(f.gradient(x), written))
        return same(f(x), 0) or abs(f(x)) <= slack

    families = context.truth.facts.get("families", ())
    if not families or broken_constraint(problem, written):
        return []
    try:
        return [family for family in families if all(map(satisfied, family["equations"]))]
    except Undefined:
        return []


def optimum_near(
    program: LinearProgram, written: Sequence[Written], value: Any
) -> tuple[Any, ...] | None:
    """A feasible point with this value that rounds to what was written."""
    x = real(values(written))
    if program.feasible(x) and program.value(x) == value:
        return x
    if not any(w.unit for w in written) or not all(isinstance(v, Fraction) for v in x):
        return None
    box = [
        LinearRow(
            tuple(Fraction(i == j) for i in range(len(x))), relation, w.value + side * w.unit / 2
        )
        for j, w in enumerate(written)
        for relation, side in ((">=", -1), ("<=", 1))
    ]
    best = solve_program(replace(program, rows=(*program.rows, *box)))
    return best.x if best.status == "optimal" and best.value == value else None


def broken_constraint(problem: Problem, written: Sequence[Written]) -> Any:
    """The sentence that says why the point is not feasible; None if it is, but for rounding."""
    x = values(written)
    try:
        for i, constraint in enumerate(problem.constraints):
            gap = evaluate.excess(problem, i, x)
            if not holds(gap, constraint.relation, 0):
                slopes = evaluate.normal(problem, i, x) if any(w.unit for w in written) else ()
                if not gap or abs(gap) > sum(abs(a) * w.unit / 2 for a, w in zip(slopes, written)):
                    put = dict(zip(problem.variables, as_typed(written, x)))
                    left, right = (
                        latex.substituted(s, put) for s in (constraint.left, constraint.right)
                    )
                    relation = latex.RELATIONS[constraint.relation]
                    return note(
                        "answer.breaks", number=i + 1, left=left, relation=relation, right=right
                    )
        if name := evaluate.not_whole(problem, x):
            return note("answer.not-whole", name=name, binary=name in problem.binary)
        evaluate.objective(problem, x)
    except Undefined as error:
        return None if error.why in ("parameter", "kink") else note("answer.undefined")
    return None


def _target(context: Context) -> Answer:
    """The answer that the student should have reached, from where their own work stood."""
    followed = context.followed.answers
    return followed[0] if followed and followed[0].x and context.sheet.slipped else context.truth


def _infeasibility(written: Sequence[Written], context: Context) -> Fault | None:
    # A penalty method and its like end outside the region, so there a wrong point is a slip.
    if context.truth.status in ("converged", "stopped", "breakdown"):
        return None
    if len(written) != len(context.problem.variables):
        return None
    if (why := broken_constraint(context.problem, written)) is None:
        return None
    target = _target(context)
    notes = (why, _the_answer(target)) if not context.undecided else (why,)
    expected = target.x if target.status != "unbounded" else None
    return Fault("infeasible", as_typed(written, values(written)), expected, notes)


def _the_answer(answer: Answer) -> Any:
    if answer.status in ("infeasible", "unbounded") or answer.x is None:
        return note("answer.none", status=answer.status)
    return note("answer.is", x=answer.x, value=answer.value)


def _inferiority(written: Sequence[Written], context: Context) -> Fault | None:
    truth, target, x = context.truth, _target(context), values(written)
    if context.undecided:
        return None
    early = [context.followed.reached, *(truth.iterates or ())[1:]]
    iterate = truth.status not in CERTIFIED and len(target.x or ()) == len(written)
    if iterate and not any(all_agree(written, point) for point in early):
        return difference(written, target.x)
    notes = []
    if all_agree(written, context.followed.reached):
        notes.append(note("answer.stopped-early"))
    elif any(all_agree(written, p.x) and p.kind for p in truth.points or ()):
        notes.append(note("answer.missed-point"))
    try:
        if len(x) == len(context.problem.variables):
            notes.append(note("answer.worth", value=evaluate.objective(context.problem, x)))
    except Undefined:
        pass
    expected = target.x if target.status != "unbounded" else None
    return Fault("not-optimal", as_typed(written, x), expected, (*notes, _the_answer(target)))


def mark_value(entry: Entry, context: Context) -> None:
    truth, focus, problem = context.truth, context.focus, context.problem
    if entry.word in STATUSES:
        mark_status(entry, context)
        return
    (written,) = numbers_for(entry, 0, (truth.value, _INFINITE))
    endless = -math.inf if problem.sense == "min" else math.inf
    true = endless if truth.status == "unbounded" else truth.value
    own, working = None, []
    if focus and len(focus.written) == len(problem.variables) and problem.objective is not None:
        at = focus.true.x if focus.true else focus.written
        try:
            own = evaluate.objective(problem, focus.written)
            true = evaluate.objective(problem, at) if focus.true else true
            put = latex.substituted(problem.objective, dict(zip(problem.variables, at)))
            working = [note("answer.value", put=put, right=true if focus.true else own)]
        except Undefined:
            pass
    if focus and focus.true and focus.true.value is not None:
        true = focus.true.value
    followed = [answer.value for answer in context.followed.answers]
    if agrees(written, true) or any(agrees(written, value) for value in (own, *followed)):
        context.sheet.credit(entry.place, agrees(written, true))
        context.sheet.finished |= focus is None
    elif own is None and (context.undecided or true is None or is_infinite(true)):
        _no_such_value(entry, written, context)
    else:
        expected = own if focus and not focus.true and own is not None else true
        expected = _target(context).value if focus is None and true is not None else expected
        context.sheet.wrong(entry.place, difference([written], expected, *working))


def _no_such_value(entry: Entry, written: Written, context: Context) -> None:
    if context.undecided:
        context.sheet.give(entry.place, UNDECIDED)
    else:
        why = note("answer.none", status=context.truth.status)
        context.sheet.wrong(entry.place, Fault("status", written.value, None, (why,)))


def mark_status(entry: Entry, context: Context) -> None:
    found, true = entry.word, context.truth.status
    if found not in STATUSES:
        raise entry.error(f"`{entry.text}` is not a status", f"choose from {', '.join(STATUSES)}")
    if found == true or any(answer.status == found for answer in context.followed.answers):
        context.sheet.credit(entry.place, found == true)
        context.sheet.finished |= found in ("infeasible", "unbounded", "breakdown")
    elif context.undecided or (true not in CERTIFIED and found in CERTIFIED):
        context.sheet.give(entry.place, UNDECIDED)  # the method proves nothing either way
    else:
        why = note("answer.status", found=found, expected=true)
        context.sheet.wrong(entry.place, Fault("status", found, true, (why,)))

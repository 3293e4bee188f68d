"""Send each item of the work to the checker for it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from symopt.errors import InputError, did_you_mean
from symopt.marking import answers, claims, facts, multipliers, points
from symopt.marking.compare import flat, numbers_for, numbers_in, symbols_of
from symopt.marking.context import Context
from symopt.marking.iterations import mark_quantities
from symopt.marking.pens import Recorder
from symopt.marking.programs import mark_program
from symopt.marking.sheet import Followed, Sheet
from symopt.marking.tableaux.replay import Replay
from symopt.methods.method import Method
from symopt.problem import Problem
from symopt.read.work import Entry, Item, WrittenProgram
from symopt.read.work_tableau import WrittenTableau
from symopt.read.work_values import leaves
from symopt.solver import certified_steps
from symopt.steps import Answer

_NAMES = {
    "x": "solution optimum 最优解 解",
    "value": "z f obj objective optimal-value 最优值 目标值",
    "status": "结论",
    "multipliers": "multiplier lambda 乘子",
    "y": "dual-point dual-x dual-solution shadow-prices simplex-multipliers"
    " 对偶解 对偶最优解 影子价格",
    "dual-value": "w 对偶最优值",
    "point": "points 驻点 点",
    "class": "类型",
}
_MEANING = {word: name for name, words in _NAMES.items() for word in (name, *words.split())}


def own_working(problem: Problem, method: Method) -> Recorder:
    """The method's certified steps, with every quantity that passed through its pen."""
    own = Recorder()
    own.steps.extend(certified_steps(method, problem, own))
    return own


def marked(problem: Problem, method: Method, items: Sequence[Item]) -> Iterator[Sheet]:
    """The marks for the work. This is a generator so that it can run under the time limit."""
    own, sheet = own_working(problem, method), Sheet()
    truth = own.answers[0]
    context = Context(_subject(problem, truth), truth, Followed(), sheet)
    entries = [item for item in items if isinstance(item, Entry)]
    kinds = {entry: _kind(entry, context, own) for entry in entries}
    for item in items:
        if isinstance(item, WrittenProgram):
            mark_program(item, problem, context)
    if tableaux := [item for item in items if isinstance(item, WrittenTableau)]:
        context.followed = Replay(problem, own.steps, sheet).mark(tableaux)
    if quantities := [entry for entry in entries if kinds[entry] == "quantity"]:
        followed = mark_quantities(quantities, problem, method, own, sheet)
        context.followed = Followed(
            context.followed.answers + followed.answers,
            followed.reached or context.followed.reached,
        )
    _mark_conclusions([e for e in entries if kinds[e] != "quantity"], kinds, context)
    yield sheet


def _subject(problem: Problem, truth: Answer) -> Problem:
    """The problem that the answer is about."""
    if not getattr(truth, "outcomes", ()):
        return problem
    changed = Problem.from_linear(vars(truth)["form"].program, problem.objective_name)
    return replace(changed, settings=problem.settings, place=problem.place)


def _kind(entry: Entry, context: Context, own: Recorder) -> str:
    problem, name = context.problem, entry.name
    if entry.k is None and (kind := _final_kind(entry, context)):
        return kind
    derivative = claims.standard_name(name, ("grad", "hessian")) if entry.k is None else None
    fact, quantity = facts.fact_name(entry, context), claims.quantity_name(entry, problem, own)
    if derivative and problem.objective is not None and problem.variables:
        ours = own.taken.get((derivative, None), context.truth.facts.get(fact or ""))
        formula = any(number.names for number in leaves(entry.numbers()))
        if ours is None or formula != any(map(symbols_of, flat(ours))):
            return derivative
    if quantity and fact != "weights":  # of a convex combination, which need not be ours
        return "quantity"
    if fact:
        return "fact"
    raise _unknown(entry, context, own)


def _final_kind(entry: Entry, context: Context) -> str | None:
    problem, truth, name = context.problem, context.truth, entry.name
    # `x` may be one of the variables, and yet stand for all of them.
    if name in problem.variables and (name != "x" or len(numbers_in(entry)) == 1):
        return "component"
    kind = "value" if name == problem.objective_name else _MEANING.get(name.lower())
    priced = problem.linear and problem.objective is not None and "gap" not in truth.facts
    if kind in ("y", "dual-value") and not priced:
        return None
    if kind in ("point", "class") and truth.points is None:
        return "x" if kind == "point" else None
    if kind == "multipliers" and "dual-point" in truth.facts and not truth.multipliers:
        return None
    if kind == "x" and not problem.variables:
        return None
    if kind == "multipliers" and not problem.constraints:
        return None
    if name == "feasible" and "feasible" not in truth.facts and truth.points:
        return "feasible"
    numbered = re.fullmatch(r"(lambda|y)([0-9]+)", name)
    if numbered and 0 < int(numbered[2]) <= len(problem.constraints):
        return (
            "multiplier" if numbered[1] == "lambda" else "y-component" if problem.linear else None
        )
    return kind


def _unknown(entry: Entry, context: Context, own: Recorder) -> InputError:
    indexed = [f"{name}(k)" for name in claims.indexed_names(context.problem, own)]
    single = [name for name, k in own.seen if k is None]
    known = list(dict.fromkeys([*indexed, *single, "x", "value", *facts.facts_of(context.truth)]))
    hint = did_you_mean(entry.name, known) or f"this problem has {', '.join(known)}"
    return entry.error(f"`{entry.label}` is not a quantity of this problem's method", hint)


def _runs(entries: Sequence[Entry], kinds: dict[Entry, str]) -> Iterator[list[Entry]]:
    """Single entries, but `x1 = …`, `x2 = …` together."""
    at = 0
    while at < len(entries):
        kind, run = kinds[entries[at]], [entries[at]]
        if kind in ("component", "multiplier", "y-component"):
            for entry in takewhile(lambda e: kinds[e] == kind, entries[at + 1 :]):  # noqa: B023
                if any(e.name == entry.name and e.place.line != entry.place.line for e in run):
                    break
                run.append(entry)
        yield run
        at += len(run)


def _mark_conclusions(entries: Sequence[Entry], kinds: dict[Entry, str], context: Context) -> None:
    listed, truth = points.PointList(context), context.truth
    runs = list(_runs(entries, kinds))
    finals = [run for run in runs if kinds[run[0]] in ("x", "component")]
    for run in runs:
        entry, last = run[0], bool(finals) and run is finals[-1]
        match kind := kinds[entry]:
            case "x" if truth.points and (truth.x is None or not last):
                listed.mark(entry, listed=False)
            case "x" if points.follows_own_gradient(entry, context):
                context.sheet.finished = True
            case "x":
                answers.mark_vector(entry, context, last)
            case "component":
                answers.mark_components(run, context, last)
            case "value":
                answers.mark_value(entry, context)
            case "dual-value":
                multipliers.mark_dual_value(entry, context)
            case "status":
                answers.mark_status(entry, context)
            case "multipliers" | "y":
                multipliers.mark_vector(entry, context, dual=kind == "y")
            case "multiplier" | "y-component":
                given = {int(re.sub(r"\D", "", e.name)) - 1: e for e in run}
                numbers = {i: numbers_for(e, 0)[0] for i, e in given.items()}
                multipliers.mark_multipliers(
                    [*given.values()], numbers, context, kind != "multiplier"
                )
            case "point":
                listed.mark(entry)
            case "class":
                points.mark_class(entry, context)
            case "feasible":
                points.mark_feasible(entry, context)
            case "grad" | "hessian":
                points.mark_derivative(entry, kind, context)
            case _:
                facts.mark_fact(entry, str(facts.fact_name(entry, context)), context)
    listed.finish()

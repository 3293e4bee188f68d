"""The linear complementarity problem, and Lemke's pivots."""

from dataclasses import replace

from symopt.explain import latex
from symopt.explain.constrained.notation import Slate, tags
from symopt.explain.descent.notation import point
from symopt.explain.linear.pivoting import ratio_test
from symopt.explain.linear.standard_form import substitution_tex
from symopt.explain.linear.tableau import row_operations, show_tableau
from symopt.explain.page import Page, explains
from symopt.methods.quadratic.lemke import (
    Complementarity,
    ComplementaryPivot,
    LastComplementary,
    ReadOff,
)


@explains(Complementarity)
def complementarity(page: Page, step: Complementarity) -> None:
    slate, form = Slate(page), step.form
    page.heading("quadratic.lemke.heading")
    changes = [
        page.words(
            f"linear.substitution.{s.kind}",
            s=s,
            formula=substitution_tex(form, s),
            new=[form.names[j] for j, _ in s.columns],
        )
        for s in form.substitutions
        if s.kind != "keep"
    ]
    changes += [
        page.words("quadratic.lemke.equality", number=e.row + 1)
        for e in form.equations
        if e.relation == "="
    ]
    rows = tags(dict.fromkeys(e.row + 1 for e in form.equations))
    slate.say("quadratic.lemke.form", changes=changes, names=step.names, rows=rows)
    slate.say("quadratic.lemke.system", rows=rows)
    page.formula(f"M = {latex.matrix(step.matrix)}", f"q = {latex.column(step.q)}")


@explains(ComplementaryPivot)
def pivot(page: Page, step: ComplementaryPivot) -> None:
    t, r, j = step.tableau, step.r, step.j
    names = {"entering": t.names[j], "leaving": t.names[t.basis[r]]}
    if step.rule == "artificial":
        page.say("quadratic.lemke.artificial")
    with page.together():
        page.heading("linear.iteration", 3, number=step.number)
        show_tableau(page, t, r, j)
        if step.rule == "artificial":
            verdict = page.words(
                "quadratic.lemke.first", value=t.rhs[r], tie=len(step.tied) > 1, **names
            )
        else:
            partner = t.names[(j + len(t.rows)) % (2 * len(t.rows))]
            page.say("quadratic.lemke.complement", partner=partner, **names)
            if len(step.tied) > 1 and not step.keys:
                ratio_test(page, replace(step, tied=(r,)), names)
                verdict = page.words("quadratic.lemke.artificial-first")
            else:
                verdict = ratio_test(page, step, names)
        row_operations(page, t, r, j, verdict)


@explains(LastComplementary)
def last_tableau(page: Page, step: LastComplementary) -> None:
    t = step.tableau
    with page.together():
        page.heading("linear.last-tableau", 3)
        show_tableau(page, t, None, step.j)
        entering = None if step.j is None else t.names[step.j]
        values = {"entering": entering, "convex": step.convex, "pivoted": "z0" in t.names}
        page.say(f"quadratic.lemke.{step.ending}", **values)


@explains(ReadOff)
def read_off(page: Page, step: ReadOff) -> None:
    names = step.system.names
    Slate(page).say(
        "quadratic.lemke.read-off",
        z=latex.point(step.z),
        names=names,
        first=point(step.z[: len(names)]),
        y=point(step.z[len(names) :]) if len(step.z) > len(names) else "",
        back=point(step.x) if names != page.problem.variables else "",
    )

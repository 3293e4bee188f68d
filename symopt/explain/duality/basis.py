"""B and B⁻¹ of a final tableau."""

from symopt.explain import latex
from symopt.explain.duality.notation import fits
from symopt.explain.linear.standard_form import numbered
from symopt.explain.linear.tableau import convention
from symopt.explain.page import Page
from symopt.methods.duality.basis import Basis
from symopt.methods.linear.phases import first_tableau


def show_basis(page: Page, basis: Basis) -> None:
    """Once for each basis that the page calculates with."""
    t, equations = basis.final, basis.form.equations
    if not fits(page, len(t.basis)) or not page.first_time(f"basis {t.basis} {basis.matrix}"):
        return
    units = first_tableau(basis.form).basis
    dependent = [e.row for i, e in enumerate(equations) if i not in basis.kept]
    visible = not dependent and max(units) < len(t.names) and convention(page) != "dictionary"
    page.say(
        "duality-pair.basis",
        basic=[t.names[j] for j in t.basis],
        units=[t.names[j] for j in units] if visible else [],
        dependent=numbered(dependent),
        B=latex.matrix(basis.matrix),
        inverse=latex.matrix(basis.inverse),
    )

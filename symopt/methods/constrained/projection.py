"""Rosen's gradient projection method."""

from dataclasses import dataclass
from typing import Any

from symopt.exact import linalg
from symopt.exact.arithmetic import norm
from symopt.exact.linalg import Matrix, Vector
from symopt.methods.constrained.feasible import FeasibleDirections
from symopt.methods.constrained.model import Model, cleaned, independent, plus
from symopt.methods.constrained.start import method
from symopt.methods.descent.run import Iterate, Stop, Working
from symopt.methods.quadratic.active_set import numbers
from symopt.steps import Answer, Pen, Steps, hidden


@dataclass(frozen=True)
class Projection(Working):
    """P = I − Mᵀ(MMᵀ)⁻¹M, where M holds the course's ∇g of the `working` constraints."""

    working: tuple[int, ...]
    dependent: tuple[int, ...]
    matrix: Matrix
    inverse: Matrix = hidden()
    projector: Matrix
    d: Vector
    norm: Any
    tolerance: Any = hidden()


@dataclass(frozen=True)
class Estimates(Working):
    multipliers: Vector
    dropped: int | None
    projection: Projection = hidden()


class GradientProjection(FeasibleDirections):
    def search(self, at: Iterate) -> Steps[Vector]:
        model, normals = self.model, self.model.normals(at.x)
        active = yield from self.active_set(at)
        tight = (*model.equalities, *active)
        working = list(independent(normals, tight))
        dependent = sorted(set(tight) - set(working))
        while True:
            projection = self._project(at, working, dependent)
            yield projection
            if not self.small(projection.norm):
                break
            if not working:
                raise Stop("converged")
            estimates = self._estimate(at, projection)
            yield estimates
            if estimates.dropped is None:
                self.multipliers = model.spread(working, estimates.multipliers)
                raise Stop("converged")
            working.remove(estimates.dropped - 1)
            dependent = []
        d = projection.d
        if any(cleaned(linalg.dot(normals[i], d)) < 0 for i in active):
            d = yield from self.onto_cone(at)
        slips = {"ascent-direction": lambda: linalg.scale(-1, d)}
        return self.run.write("d", at.k, d, scalable=True, slips=slips)

    def _project(self, at: Iterate, working: list[int], dependent: list[int]) -> Projection:
        model = self.model
        m = tuple(linalg.scale(model.turn, model.c[i].gradient(at.x)) for i in working)
        inverse = linalg.inverse(linalg.multiply(m, linalg.transpose(m))) or ()
        projector = linalg.identity(model.n)
        if working:
            onto_rows = linalg.multiply(linalg.transpose(m), linalg.multiply(inverse, m))
            projector = plus(projector, -1, onto_rows)
        d = linalg.scale(-1, linalg.apply(projector, at.gradient))
        size = self.columns["constrained.column.direction"] = norm(d)
        rows = (numbers(working), numbers(dependent))
        return Projection(at, *rows, m, inverse, projector, d, size, self.run.tolerance)

    def _estimate(self, at: Iterate, projection: Projection) -> Estimates:
        exact = linalg.apply(projection.inverse, linalg.apply(projection.matrix, at.gradient))
        exact = linalg.scale(self.model.turn, exact)
        slips = {"sign": lambda: linalg.scale(-1, exact)}
        multipliers = self.run.write("lambda", at.k, exact, slips=slips)
        negative = {
            number: weight
            for number, weight in zip(projection.working, multipliers)
            if weight < 0 and number - 1 in self.model.inequalities
        }
        dropped = min(negative, key=negative.__getitem__, default=None)
        return Estimates(at, multipliers, dropped, projection)


@method
def run(model: Model, pen: Pen) -> Steps[Answer]:
    return GradientProjection(model, pen).solve()

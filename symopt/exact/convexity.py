"""Whether a function is convex or concave on a domain, with a proof or a counter-example."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from symopt.exact import linalg
from symopt.exact.convexity_rules import KINKS, Proof, deduce
from symopt.exact.decide import SECONDS, condition, domain_of, find, satisfied, value_at
from symopt.exact.definiteness import LISTED, classify, minor, principal_rows
from symopt.exact.domain import Domain, degree, hessian
from symopt.exact.linalg import Vector
from symopt.exact.sampling import ROUNDING, in_floats, simple_points
from symopt.exact.sign import UnknownSign, sign, tidy

HALF = Fraction(1, 2)


@dataclass(frozen=True)
class Chord:
    """Two points, and the values of a function at x, at y and midway."""

    x: Vector
    y: Vector
    values: tuple[Any, Any, Any]

    @property
    def middle(self) -> Vector:
        return midpoint(self.x, self.y)

    @property
    def mean(self) -> Any:
        return tidy((self.values[0] + self.values[1]) * HALF)


@dataclass(frozen=True)
class Finding:
    """Whether `f` is convex (`side` 1) or concave (−1) where all of `domain` holds.

    `holds` is True with a `proof`, False with a `chord` on the wrong side of the graph, or None.
    `strict` is True where the proof shows that too; False only means that it does not.
    """

    f: Any
    side: int
    domain: tuple[Any, ...]
    holds: bool | None
    strict: bool = False
    proof: Proof | None = None
    chord: Chord | None = None


def midpoint(x: Sequence[Any], y: Sequence[Any]) -> Vector:
    return tuple(tidy((a + b) * HALF) for a, b in zip(x, y))


def convex(
    f: Any, symbols: Sequence[Any], given: Iterable[Any] = (), seconds: float = SECONDS
) -> Finding:
    """Whether f is convex where it is defined and the relations `given` hold.

    A proof holds on a convex set that contains those points: `Finding.domain`. `seconds` limits
    each question to z3.
    """
    return examine(f, 1, symbols, given, seconds)


def concave(
    f: Any, symbols: Sequence[Any], given: Iterable[Any] = (), seconds: float = SECONDS
) -> Finding:
    return examine(f, -1, symbols, given, seconds)


def examine(
    f: Any, side: int, symbols: Sequence[Any], given: Iterable[Any] = (), seconds: float = SECONDS
) -> Finding:
    f, symbols = sympy.sympify(f, strict=True), tuple(symbols)
    given = tuple(c for c in given if isinstance(c, sympy.Rel))

    def proved(proof: Proof, domain: Domain) -> Finding:
        strict = linalg.rank(proof.bends) == len(symbols)
        return Finding(f, side, domain.conditions, True, strict, proof)

    if degree(f, symbols) <= 2 and (proof := deduce(f, side, Domain(symbols))):
        return proved(proof, Domain(symbols))
    region = Domain(symbols, (*given, *domain_of(f)), seconds)
    chord = simple_chord(f, -side, region)
    if chord is None and (domain := convex_domain(f, given, symbols, seconds)):
        if proof := deduce(f, side, domain):
            return proved(proof, domain)
        chord = _chord_from_hessian(f, side, region)
        if chord is None and _by_definition(f, side, domain)[0] is False:
            return proved(Proof("definition", f, side), domain)
    chord = chord or _by_definition(f, side, region)[1]
    return Finding(f, side, region.conditions, None if chord is None else False, chord=chord)


def defines_convex_set(c: Any, domain: Domain) -> Proof | None:
    """A proof that the relation is `convex ≤ 0`, `concave ≥ 0` or `affine = 0`."""
    body = c.lhs - c.rhs
    if degree(body, domain.symbols) <= 1 and c.rel_op != "!=":
        return Proof("affine", body, 1)
    if c.rel_op in ("==", "!=") or not all(_holds(d, domain) for d in domain_of(body)):
        return None
    return deduce(body, 1 if "<" in c.rel_op else -1, domain)


def _holds(c: Any, domain: Domain) -> bool:
    relations = (">", "<") if c.rel_op == "!=" else (c.rel_op,)
    return any(domain.always(c.lhs, relation) for relation in relations)


def convex_domain(
    f: Any, given: Sequence[Any], symbols: tuple[Any, ...], seconds: float = SECONDS
) -> Domain | None:
    """A convex set on which f is defined, holding every point of `given` at which it is."""
    everything = Domain(symbols, (*given, *domain_of(f)), seconds)
    domain = Domain(symbols, (), seconds)
    for c in sorted(given, key=lambda c: degree(c.lhs - c.rhs, symbols)):
        if defines_convex_set(c, domain):
            domain = Domain(symbols, (*domain.conditions, c), seconds)
    for c in domain_of(f):
        if _holds(c, domain):
            continue
        if c.rel_op == "!=":
            relation = next((r for r in "><" if everything.always(c.lhs, r)), "!=")
            c = condition(c.lhs, relation)
        larger = Domain(symbols, (*domain.conditions, c), seconds)
        if not defines_convex_set(c, domain) and leaves_set(larger)[0] is not False:
            return None
        domain = larger
    return domain


def _three_points(domain: Domain) -> tuple[tuple[Any, ...], list[dict[Any, Any]]]:
    """Symbols for x and y, and the substitutions of x, y and their midpoint."""
    x = domain.symbols
    y = tuple(sympy.Dummy(s.name, real=True) for s in x)
    return (*x, *y), [{}, dict(zip(x, y)), {u: (u + v) / 2 for u, v in zip(x, y)}]


def _moved(c: Any, values: dict[Any, Any]) -> Any:
    return condition((c.lhs - c.rhs).xreplace(values), c.rel_op.replace("==", "="))


def leaves_set(domain: Domain) -> tuple[bool | None, tuple[Vector, Vector] | None]:
    """Whether a segment between two points of the set leaves it; two such points, if it does."""
    symbols, (at_x, at_y, _) = _three_points(domain)
    n, t = len(domain.symbols), sympy.Dummy(real=True)
    between = {u: u + t * (v - u) for u, v in zip(symbols[:n], symbols[n:])}
    ends = [_moved(c, at) for at in (at_x, at_y) for c in domain.conditions]
    # Midpoints suffice for a closed set; a set with one point taken out needs the whole segment.
    closed = all("=" in c.rel_op and c.rel_op != "!=" for c in domain.conditions)
    share = [condition(2 * t - 1, "=")] if closed else [t > 0, t < 1]
    unknown = False
    for c in dict.fromkeys(d for c in domain.conditions for d in (*domain_of(c), c)):
        outside = sympy.Not(_moved(c, between), evaluate=False)
        found = find([*ends, *share, outside], (*symbols, t), domain.seconds)
        if found.point:
            return True, (found.point[:n], found.point[n : 2 * n])
        unknown |= found.holds is None
    return None if unknown else False, None


def chord_through(f: Any, x: Vector, y: Vector, domain: Domain) -> Chord | None:
    """The chord, if its ends and its middle are in the domain."""
    points = (x, y, midpoint(x, y))
    if not all(satisfied(domain.conditions, domain.symbols, p) for p in points):
        return None
    at_x, at_y, midway = (value_at(f, domain.symbols, p) for p in points)
    return Chord(x, y, (at_x, at_y, midway))


def _lies(chord: Chord | None, height: int) -> bool:
    try:
        return chord is not None and sign(chord.mean - chord.values[2]) == height
    except UnknownSign:
        return False


def simple_pairs(domain: Domain, count: int = 70) -> Iterator[tuple[Any, Any, list[float]]]:
    """Pairs of simple points in the domain, each with its floats, and their rounded midpoint."""
    tests = [in_floats(c, domain.symbols) for c in domain.conditions]
    every = simple_points(len(domain.symbols))
    inside = [p for p in every if all(test(p[1]) for test in tests)]
    chosen = inside[: count // 2] + inside[count // 2 :: max(1, 2 * len(inside) // count)]
    for j, second in enumerate(chosen):
        for first in chosen[:j]:
            yield first, second, [(a + b) / 2 for a, b in zip(first[1], second[1])]


def simple_chord(f: Any, height: int, domain: Domain) -> Chord | None:
    """A chord with simple ends that passes above (1), along (0) or below (−1) the graph."""
    function = in_floats(f, domain.symbols)
    known: dict[tuple[float, ...], Any] = {}
    tries = 0
    for (x, u), (y, v), middle in simple_pairs(domain):
        for p in (u, v):
            if p not in known:
                known[p] = function(p)
        values = (known[u], known[v], function(middle))
        if None in values:
            continue
        gap = (values[0] + values[1]) / 2 - values[2]
        noise = ROUNDING * (1 + abs(values[2]))
        if (gap > noise) - (gap < -noise) == height:
            if _lies(chord := chord_through(f, x, y, domain), height):
                return chord
            if (tries := tries + 1) > 40:
                break
    return None


def _chord_from_hessian(f: Any, side: int, domain: Domain) -> Chord | None:
    """A short chord round an inner point at which the Hessian curves the wrong way."""
    symbols = domain.symbols
    if f.has(*KINKS) or (len(symbols) > LISTED and degree(f, symbols) > 2):
        return None
    h = hessian(side * f, symbols)
    inner = [
        condition(c.lhs - c.rhs, c.rel_op.strip("=") or "=")
        for c in domain.conditions
        if c.rel_op != "!="
    ]
    wrong = [sympy.true]
    if degree(f, symbols) > 2:
        wrong = [condition(minor(h, rows), "<") for rows in principal_rows(len(h))]
    for statement in wrong:
        point = find([*inner, statement], symbols, domain.seconds).point
        if point is None or not satisfied(domain_of(sympy.Tuple(*sum(h, ()))), symbols, point):
            continue
        d = classify([[value_at(entry, symbols, point) for entry in row] for row in h]).down
        for k in range(40 if d else 0):
            step = linalg.scale(HALF**k, d or ())
            chord = chord_through(f, linalg.subtract(point, step), linalg.add(point, step), domain)
            if _lies(chord, -side):
                return chord
    return None


def _by_definition(f: Any, side: int, domain: Domain) -> tuple[bool | None, Chord | None]:
    return search_chord(f, "<" if side > 0 else ">", domain)


def search_chord(f: Any, relation: str, domain: Domain) -> tuple[bool | None, Chord | None]:
    """Ask z3 for x ≠ y with (f(x) + f(y))/2 (relation) f((x + y)/2).

    A continuous function that is convex at midpoints is convex.
    """
    symbols, places = _three_points(domain)
    n = len(domain.symbols)
    at_x, at_y, midway = (f.xreplace(place) for place in places)
    statements = [_moved(c, place) for place in places for c in domain.conditions]
    statements.append(condition(at_x + at_y - 2 * midway, relation))
    if relation == "=":
        statements.append(sympy.Or(*(sympy.Ne(u, v) for u, v in zip(symbols[:n], symbols[n:]))))
    found = find(statements, symbols, domain.seconds)
    if found.point is None:
        return found.holds, None
    return True, chord_through(f, found.point[:n], found.point[n : 2 * n], domain)

"""Gröbner bases of flint's integer polynomials, by Buchberger's algorithm."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any, TypeAlias

from flint import fmpz_mpoly_vec

Monomial: TypeAlias = tuple[int, ...]
Basis: TypeAlias = list[Any]


def leading(polynomial: Any) -> Monomial:
    return tuple(map(int, polynomial.monomial(0)))


def divides(a: Monomial, b: Monomial) -> bool:
    return all(i <= j for i, j in zip(a, b))


def _lcm(a: Monomial, b: Monomial) -> Monomial:
    return tuple(map(max, a, b))


def remainder(polynomial: Any, basis: Sequence[Any]) -> Any:
    """The normal form, up to a rational factor."""
    return polynomial.reduction_primitive_part(fmpz_mpoly_vec(list(basis), polynomial.context()))


def groebner(polynomials: Iterable[Any]) -> Basis:
    """The reduced basis in the order of the polynomials' context: [1] for a contradiction."""
    waiting = sorted((p for p in polynomials if not p.is_zero()), key=lambda p: -p.total_degree())
    found: Basis = []
    heads: list[Monomial] = []
    live: list[int] = []
    pairs: dict[tuple[int, int], Monomial] = {}
    while waiting or pairs:
        if waiting:
            candidate = waiting.pop()
        else:
            i, j = min(pairs, key=lambda pair: (sum(pairs[pair]), pairs[pair]))
            del pairs[i, j]
            candidate = found[i].spoly(found[j])
        new = remainder(candidate, [found[i] for i in live])
        if new.is_zero():
            continue
        if new.is_constant():
            return [new.context().constant(1)]
        found.append(new)
        heads.append(leading(new))
        pairs = _updated(pairs, heads, live)
        live = [i for i in live if not divides(heads[-1], heads[i])]
        for i in live:  # reduced tails keep the coefficients small
            found[i] = remainder(found[i], [new, *(found[j] for j in live if j != i)])
        live.append(len(found) - 1)
    basis = [found[i] for i in sorted(live, key=heads.__getitem__)]
    return [p if p.leading_coefficient() > 0 else -p for p in basis]


def _updated(
    pairs: dict[tuple[int, int], Monomial], heads: list[Monomial], live: list[int]
) -> dict[tuple[int, int], Monomial]:
    """The pairs worth reducing once the last head has joined: Gebauer and Möller's criteria."""
    new, head = len(heads) - 1, heads[-1]
    kept = {
        pair: lcm
        for pair, lcm in pairs.items()
        if not divides(head, lcm) or any(_lcm(heads[i], head) == lcm for i in pair)
    }
    partners: dict[Monomial, list[int]] = {}
    for i in live:
        partners.setdefault(_lcm(heads[i], head), []).append(i)
    for lcm, group in partners.items():
        coprime = any(sum(lcm) == sum(heads[i]) + sum(head) for i in group)
        if not coprime and not any(other != lcm and divides(other, lcm) for other in partners):
            kept[group[0], new] = lcm
    return kept


def is_contradiction(basis: Basis) -> bool:
    return bool(basis) and basis[0].is_constant()


def free_variables(basis: Basis, count: int) -> tuple[int, ...]:
    """A largest set of variables that the basis leaves independent; its size is the dimension."""
    supports = [{j for j, power in enumerate(leading(p)) if power} for p in basis]
    possible = [j for j in reversed(range(count)) if {j} not in supports]
    for size in range(len(possible), 0, -1):
        for chosen in combinations(possible, size):
            if not any(support <= set(chosen) for support in supports):
                return tuple(sorted(chosen))
    return ()

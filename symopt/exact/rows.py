"""Rows of rationals over one denominator, which makes elimination integer arithmetic."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import gcd, lcm

_ZERO = Fraction(0)


class Row:
    """An immutable row of Fractions."""

    __slots__ = ("denominator", "numerators")

    def __init__(self, numerators: list[int], denominator: int = 1) -> None:
        common = gcd(denominator, *numerators) * (1 if denominator > 0 else -1)
        self.numerators = numerators if common == 1 else [n // common for n in numerators]
        self.denominator = denominator // common

    @classmethod
    def of(cls, entries: Iterable[Fraction | int]) -> "Row":
        values = list(entries)
        common = lcm(*(v.denominator for v in values))
        return cls([v.numerator * (common // v.denominator) for v in values], common)

    def __getitem__(self, j: int) -> Fraction:
        return Fraction(self.numerators[j], self.denominator)

    def __iter__(self) -> Iterator[Fraction]:
        d = self.denominator
        return (Fraction(n, d) if n else _ZERO for n in self.numerators)

    def __len__(self) -> int:
        return len(self.numerators)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Row)
            and self.denominator == other.denominator
            and self.numerators == other.numerators
        )

    def __hash__(self) -> int:
        return hash((self.denominator, *self.numerators))

    def __repr__(self) -> str:
        return f"Row({', '.join(map(str, self))})"

    def unit_at(self, j: int) -> "Row":
        """The row divided by its entry in column j."""
        return Row(self.numerators, self.numerators[j])

    def cleared_at(self, j: int, unit: "Row") -> "Row":
        """The row less the multiple of `unit` (which has 1 in column j) that clears column j."""
        if not self.numerators[j]:
            return self
        common = gcd(self.numerators[j], unit.denominator)
        factor, scale = self.numerators[j] // common, unit.denominator // common
        pairs = zip(self.numerators, unit.numerators)
        return Row([a * scale - factor * b for a, b in pairs], self.denominator * scale)

"""The sign of a real number, never guessed from a rounded value."""

from fractions import Fraction
from typing import Any


class UnknownSign(ArithmeticError):
    """A number too close to zero to tell, that cannot be proved to be zero either."""


def sign(value: Any) -> int:
    """−1, 0 or 1, for a Fraction, a float or a real sympy number."""
    if not hasattr(value, "is_Rational") or value.is_Number:
        return 1 if value > 0 else -1 if value < 0 else 0
    if found := _numerical(value, 100):
        return found
    if _is_zero(value):
        return 0
    if found := _numerical(value, 3000):
        return found
    raise UnknownSign(str(value))


def tidy(value: Any) -> Any:
    """A sympy number multiplied out, and a Fraction if it is rational."""
    if isinstance(value, int):
        return Fraction(value)
    if not hasattr(value, "is_Rational"):
        return value
    value = value.expand()
    return Fraction(int(value.p), int(value.q)) if value.is_Rational else value


def _numerical(value: Any, digits: int) -> int:
    """The sign if sympy's error bounds leave no doubt of it, or else 0."""
    from sympy.core.evalf import PrecisionExhausted

    try:
        rounded = value.evalf(15, maxn=digits, strict=True)
    except PrecisionExhausted:
        return 0
    if not rounded.is_Number or not rounded.is_finite:
        raise UnknownSign(f"{value} is not a real number")
    return sign(rounded)


def _is_zero(value: Any) -> bool:
    import sympy

    if value.expand() == 0:
        return True
    if not value.atoms(sympy.Function, sympy.NumberSymbol):
        try:
            return bool(sympy.minimal_polynomial(value).is_Symbol)
        except (sympy.polys.polyerrors.NotAlgebraic, NotImplementedError):
            pass
    return sympy.expand_log(value, factor=True).expand() == 0 or sympy.simplify(value) == 0

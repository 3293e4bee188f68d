import random
from fractions import Fraction

import sympy

from symopt.exact import linalg


def test_agrees_with_sympy():
    rng = random.Random(1)
    for _ in range(60):
        n = rng.randint(1, 4)
        a = [[Fraction(rng.randint(-1, 2), rng.randint(1, 2)) for _ in range(n)] for _ in range(n)]
        b = [Fraction(rng.randint(0, 2)) for _ in range(n)]
        oracle = sympy.Matrix(a)
        assert (linalg.determinant(a), linalg.rank(a)) == (oracle.det(), oracle.rank())
        null = linalg.null_space(a, n)
        assert linalg.rank(null) == n - oracle.rank()
        assert not any(any(linalg.apply(a, d)) for d in null)
        inverse, x = linalg.inverse(a), linalg.solve(a, b)
        assert (inverse and sympy.Matrix(inverse)) == (oracle.inv() if oracle.det() else None)
        if oracle.row_join(sympy.Matrix(b)).rank() > oracle.rank():
            assert x is None
        else:
            assert list(linalg.apply(a, x)) == b

import pytest
import sympy
from sympy import Abs, Eq, Max, exp, log, sin, sqrt

from symopt.exact.decide import condition, domain_of, find, prove, satisfied
from symopt.exact.parameter import Interval, cells, critical_values, united
from symopt.exact.smt import always_solvable

x, y, a = sympy.symbols("x y a", real=True)


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (x**2 + y**2 >= 2 * x * y, []),
        (x + 1 / x >= 2, [x > 0]),
        (sqrt(x * y) <= (x + y) / 2, [x >= 0, y >= 0]),
        (Abs(x + y) <= 2 * Max(Abs(x), Abs(y)), []),
        (exp(2 * x) - 2 * exp(x) >= -1, []),
        (log(x) <= x - 1, []),
    ],
)
def test_true_claims_are_proved(claim, given):
    assert prove(claim, given).holds is True


@pytest.mark.parametrize("claim", [x**2 >= x / 1000, x + 1 / x >= 2, exp(x) >= 3 * x, sin(x) <= x])
def test_false_claims_get_a_witness(claim):
    verdict = prove(claim, symbols=[x])
    assert verdict.holds is False
    assert claim.subs(x, verdict.point[0]) == sympy.false


def test_a_point_that_only_the_bounds_allow_is_no_witness():
    assert prove(exp(x) >= 1 + x + x**2 / 2, [x >= 0]).holds is None


def test_an_irrational_witness_is_exact():
    (root,) = find([Eq(x**2, 2), x > 0]).point
    assert root == sqrt(2)


def test_undefined_points_do_not_count():
    assert domain_of(log(x) / y) == [condition(y, "!="), condition(x, ">")]
    assert not satisfied([condition(sqrt(x) ** 3 + 5, ">")], [x], [-1])
    assert find([condition(1 / x, "=")]).holds is False


def test_a_parameter_is_quantified():
    assert always_solvable([[condition(x**2 - a, "=")]], a, [a > 0], 60)
    assert not always_solvable([[condition(x**2 - a, "=")]], a, [a > -1], 60)


def test_projection_finds_where_a_sign_can_change():
    assert set(critical_values([x**2 + a * x + 1], a, [x])) == {-2, 2}
    assert critical_values([sin(a) + x], a, [x]) is None


def test_cells_cover_the_line():
    found = cells([sqrt(2), sympy.Integer(1), sqrt(8) / 2])
    assert [cell.sample for cell in found] == [0, 1, sympy.Rational(5, 4), sqrt(2), 2]
    assert united(found) == (Interval(-sympy.oo, sympy.oo),)
    assert len(united(cell for cell in found if cell.sample != 1)) == 2

"""Final answers, multipliers, points, programs and ranges."""

import pytest

from tests.marking.work import FIRST, LAST, PLAN, SECOND, checked, errors

CORNER = "min (x1 - 1)^2 + (x2 - 1)^2 ; s.t. 1 - x1 - x2 >= 0 ; x >= 0"
LINE = "min x1^2 + x2^2 ; x1 + x2 = 2"
CUBIC = "min x1^3/3 + x2^3/3 - x2^2 - x1"
ELLIPSE = "min x1^2 + x2^2 ; x1^2 + 2x2^2 = 1"
DUAL = "dual ; min w = 4y1 + 12y2 + 18y3 ; s.t. y1 + 3y3 >= 3 ; 2y2 + 2y3 >= 5 ; y1, y2, y3 >= 0"


@pytest.mark.parametrize(
    "work",
    [
        "x1 = 2, x2 = 6 ; z* = 36",
        "(x1, x2) = (2, 6) ; max z = 36 ; z_max = 36",
        "x* = (2, 6, 2, 0, 0)^T ; z = 3*2 + 5*6 = 36",
        "x = (4/2, sqrt(36)) ; value = 36.0 ; status = optimal",
        "最优解 = （2，6） ; 最优值 = 36",
        "multipliers = (0, 3/2, 1) ; y = (0, 1.5, 1) ; w = 36 ; unique = yes",
        "multipliers = (0, 3/2, 1, 0, 0)",
    ],
)
def test_ways_to_write_the_answer(work):
    assert errors(PLAN, work) == []


@pytest.mark.parametrize(
    ("work", "expected"),
    [
        ("x1 = 2 ; x2 = 7", (2, "infeasible")),
        ("x = (2, 6, 2, 1, 0)", (1, "arithmetic")),
        ("value = 30", (1, "arithmetic")),
        ("value = 35 = 36", (1, "arithmetic")),
        ("unbounded", (1, "status")),
        ("unique = no", (1, "conclusion")),
        ("y = (0, -3/2, -1)", (1, "multiplier-sign")),
        ("y = (3, 5/2, 0)", (1, "complementarity")),
    ],
)
def test_wrong_answers(work, expected):
    assert errors(PLAN, work) == [expected]


def test_stopping_early_is_named():
    (error,) = checked(PLAN, FIRST, SECOND, "x = (0, 6) ; value = 30").errors
    assert error.kind == "not-optimal" and "too early" in error.message


def test_another_optimum_even_when_rounded():
    problem = "max 3x1 + 6x2 ; x1 + 2x2 <= 5 ; x1 + x2 <= 4 ; x >= 0"
    assert errors(problem, "x = (0.333, 2.333) ; value = 15") == []
    assert errors(problem, "x = (0.333, 2.330)") == [(1, "not-optimal")]
    assert errors(ELLIPSE, "x = (0, 1/sqrt(2)) ; multipliers = 1/2") == []
    assert errors("min (x1^2 + x2^2 - 1)^2", "x = (0.707, 0.707) ; value = 0") == []


def test_no_optimum():
    assert errors("max x1 + x2 ; x1 - x2 <= 1 ; x >= 0", "无界") == []
    assert errors("max x1 + x2 ; x1 - x2 <= 1 ; x >= 0", "x = (1, 0)") == [(1, "not-optimal")]
    assert errors("max x1 ; x1 + x2 <= -1 ; x >= 0", "value = 0") == [(1, "status")]


@pytest.mark.parametrize(
    ("multipliers", "kind"),
    [("(-1, 0, 0)", "multiplier-sign"), ("(1, 1, 0)", "complementarity"), ("3", "arithmetic")],
)
def test_multipliers_are_diagnosed(multipliers, kind):
    assert errors(CORNER, f"x = (1/2, 1/2) ; multipliers = {multipliers}") == [(2, kind)]


def test_multipliers_follow_the_course():
    assert errors(LINE, "x = (1, 1) ; λ1 = 2") == []
    assert errors(LINE, "multipliers = -2") == [(1, "convention")]
    assert errors(LINE, "multipliers = -2", lagrangian="plus") == []


def test_multipliers_that_are_not_unique():
    problem = "min x1^2 + x2^2 ; x1 >= 1 ; 2x1 >= 2"
    assert errors(problem, "multipliers = (1, 1/2)") == errors(problem, "lambda = (0, 1)") == []
    assert errors(problem, "multipliers = (4, -1)") == [(1, "multiplier-sign")]


def test_multipliers_follow_from_a_wrong_point():
    assert errors(CORNER, "x = (0, 1) ; multipliers = (0, -2, 0) ; value = 1") == [
        (1, "not-optimal")
    ]


def test_stationary_points_and_their_classes():
    work = (
        "grad = (x1^2 - 1, x2(x2 - 2)) ; hessian = [[2x1, 0], [0, 2x2 - 2]]"
        " ; point = (1, 2) local min ; hessian = [2 0; 0 2] ; point = (1, 0), saddle"
        " ; point = (-1, 2) ; class = 鞍点"
    )
    assert errors(CUBIC, work, "point = (-1, 0) local-max") == []
    assert errors(CUBIC, work) == [(6, "missed-point")]
    assert errors(CUBIC, work, "point = (-1, 0) local-min") == [(8, "class")]
    assert errors(CUBIC, work, "point = (-1, 1) saddle") == [(8, "wrong-point")]


def test_points_follow_from_a_wrong_gradient():
    work = "grad = (2x1 - 4, 2x2) ; hessian = ((2, 0), (0, 2)) ; point = (2, 0) local-min"
    assert errors("min x1^2 - 2x1 + x2^2", work, "x = (2, 0) ; value = 0") == [(1, "arithmetic")]


def test_a_missed_kkt_point():
    assert errors(ELLIPSE, "points = (1, 0), (-1, 0), (0, 0.707), (0, -0.707)") == []
    assert errors(ELLIPSE, "points = (1, 0), (-1, 0)") == [(1, "missed-point")]
    (error,) = checked(ELLIPSE, "x = (1, 0) ; multipliers = 1").errors
    assert error.kind == "not-optimal" and "first-order" in error.message


@pytest.mark.parametrize(
    ("right", "wrong", "expected"),
    [
        ("y1 + 3y3 >= 3", "-3y3 - y1 <= -3", []),
        ("y1 + 3y3 >= 3", "y1 + 3y3 <= 3", [(3, "dual-direction")]),
        ("y1 + 3y3", "y1 - 3y3", [(3, "sign")]),
        ("12y2", "21y2", [(2, "arithmetic")]),
        ("min", "max", [(2, "sense")]),
        ("y1, y2, y3 >= 0", "y1, y2 >= 0 ; y3 <= 0", [(6, "dual-sign")]),
        (" ; 2y2 + 2y3 >= 5", "", [(4, "missing-constraint")]),
    ],
)
def test_the_dual_problem(right, wrong, expected):
    assert errors(PLAN + " ; method: dual", DUAL.replace(right, wrong)) == expected


def test_a_dual_of_the_problem_with_a_row_turned_round():
    problem = "max x1 + x2 ; x1 + 2x2 <= 4 ; x1 - x2 >= 1 ; x >= 0 ; method: dual"
    work = "dual ; min 4u - v ; u - v >= 1 ; 2u + v >= 1 ; u, v >= 0 ; y = (1, 0) ; w = 4"
    assert errors(problem, work) == []


def test_the_solution_of_a_wrong_dual_follows():
    work = (DUAL.replace(">= 5", ">= 7"), "y = (0, 5/2, 1) ; w = 48")
    assert errors(PLAN + " ; method: dual", *work) == [(4, "arithmetic")]


def test_the_standard_form():
    problem = "max x1 - 2x2 ; x1 + x2 >= 1 ; x1 - x2 <= -2 ; x1 >= 0 ; method: standard-form"
    work = (
        "standard form ; min -x1 + 2u - 2v ; -x1 + u - v - t = 2 ; x1 + u - v - s = 1"
        " ; x1, u, v, s, t >= 0"
    )
    assert errors(problem, work) == []
    assert errors(problem, work.replace("- s", "+ s")) == [(4, "sign")]
    assert errors(problem, work.replace("u, v, s", "u, s")) == [(5, "standard-form")]
    negative = work.replace("-x1 + u - v - t = 2", "x1 - u + v + t = -2")
    assert errors(problem, negative) == [(3, "standard-form")]
    assert errors(problem, work.replace(" - s =", " >=").replace("s, ", "")) == [
        (4, "standard-form")
    ]


def test_ranges():
    problem = PLAN + " ; method: sensitivity"
    assert (
        errors(problem, "range(c1) = [0, 7.5] ; range(b1) = [2, +∞) ; rhs-ranges(3) = [12, 24]")
        == []
    )
    (error,) = checked(problem, "cost-ranges = [0, 15/2], [3, oo)").errors
    assert error.where == ("2,1",) and "Δ" in error.message


def test_ranges_of_a_parameter():
    problem = "min x1^2 + a*x1*x2 + x2^2 ; parameter: a ; method: convexity"
    assert errors(problem, "convex = [-2, 2] ; strictly convex = (-2, 2) ; concave = none") == []
    assert errors(problem, "convex = (-2, 2)") == [(1, "conclusion")]


def test_any_optimal_assignment_and_any_potentials():
    problem = "method: hungarian ; costs: [[1, 1, 5], [1, 1, 5], [5, 5, 1]]"
    assert (
        errors(problem, "assignment = (1, 2, 3)") == errors(problem, "assignment = (2, 1, 3)") == []
    )
    assert errors(problem, "assignment = (3, 2, 1)") == [(1, "arithmetic")]
    problem = "method: transportation ; costs: [[1, 3], [4, 2]] ; supply: (6, 4) ; demand: (5, 5)"
    assert errors(problem, "u(0) = (1, 0) ; v(0) = (0, 2) ; value = 16") == []
    assert errors(problem, "u(0) = (1, 0) ; v(0) = (0, 3)") == [(2, "arithmetic")]


def test_points_and_values_on_the_way():
    work = (FIRST, "x = (0, 0) ; z = 0", SECOND, "x = (0, 6, 4, 0, 6) ; z = 30", LAST)
    assert errors(PLAN, *work, "x1 = 2, x2 = 6, x3 = 2, x4 = 0") == []
    assert errors(PLAN, *work, "x1 = 2, x2 = 6, x3 = 3") == [(23, "arithmetic")]
    assert errors(PLAN, FIRST, "x = (1, 1)", LAST) == [(7, "not-optimal")]
    assert errors(PLAN, "x(1) = (4, 0) ; x(2) = (4, 3) ; x(3) = (2, 6)") == []
    assert errors(PLAN, "x(1) = (0, 5)") == [(1, "arithmetic")]


def test_the_optimum_of_a_branch():
    problem = "max 5x1 + 8x2 ; x1 + x2 <= 6 ; 5x1 + 9x2 <= 45 ; x >= 0 ; x integer"
    work = "x = (9/4, 15/4) ; x = (2, 35/9) ; value = 370/9 ; x = (0, 5) ; value = 40"
    assert errors(problem, work) == []
    assert errors(problem, work.replace("35/9", "37/9").replace("370", "386")) == [
        (2, "infeasible")
    ]


def test_a_maximum_s_lagrangian_may_be_built_on_f_or_on_minus_f():
    problem = "max x1*x2 ; x1 + x2 = 4"
    assert errors(problem, "multipliers = 2") == errors(problem, "multipliers = -2") == []


def test_a_local_minimum_answers_an_unconstrained_problem_without_an_optimum():
    assert checked("min x1^3 - 3x1 + x2^2", "x = (1, 0) ; value = -2").score == 10
    assert errors("min x1^3 - 3x1 + x2^2", "x = (-1, 0)") == [(1, "not-optimal")]


def test_the_last_vertex_of_an_unbounded_problem_is_no_claim_of_an_optimum():
    problem = "max x1 + x2 ; s.t. x1 - x2 <= 1 ; x1, x2 >= 0"
    assert errors(problem, "x = (1, 0) ; value = 1 ; unbounded") == []
    assert errors(problem, "x = (2, 0) ; unbounded") == [(1, "infeasible")]


def test_a_penalty_path_and_its_limit():
    problem = "min x1^2 + x2^2 ; s.t. x1 + x2 >= 2 ; method: penalty"
    assert errors(problem, "x(σ) = (2σ/(1+2σ), 2σ/(1+2σ)) ; x = (1, 1)") == []
    slipped = "x = (σ/(1+2σ), σ/(1+2σ)) ; x = (1/2, 1/2) ; value = 1/2"
    assert errors(problem, slipped) == [(1, "arithmetic")]

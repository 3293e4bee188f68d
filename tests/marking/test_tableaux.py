"""Tableaux: the paths that are accepted, and the name that each usual slip gets."""

import pytest

from tests.marking.work import FIRST, HEAD, LAST, PLAN, SECOND, checked, errors

X1_FIRST = f"{HEAD} ; x1 1 0 1 0 0 | 4 ; x4 0 2 0 1 0 | 12 ; x5 0 2 -3 0 1 | 6 ; z 0 -5 3 0 0 | 12"
DIET = "min 2x1 + 3x2 ; x1 + x2 >= 4 ; x1 + 3x2 >= 6 ; x >= 0 ; method: dual-simplex"
DUAL_HEAD = "tableau ; x1 x2 x3 x4 | b"
DUAL_FIRST = f"{DUAL_HEAD} ; x3 -1 -1 1 0 | -4 ; x4 -1 -3 0 1 | -6 ; z -2 -3 0 0 | 0"


def test_an_error_gives_its_cell_its_values_and_the_calculation():
    (error,) = checked(PLAN, FIRST, SECOND.replace("-1 1 | 6", "-1 1 | 9")).errors
    assert (error.line, error.kind, error.where) == (11, "arithmetic", ("b",))
    assert (error.found, error.expected) == ("9", "6")
    assert "18 − 2 × 6 = 6" in error.message


@pytest.mark.parametrize(
    ("right", "wrong", "line", "kind"),
    [
        ("x5 3 0 0 -1 1", "x5 3 0 0 1 1", 11, "sign"),
        ("-1 1 | 6", "1 1 | 30", 11, "sign"),
        ("x2 0 1 0 1/2 0 | 6", "x2 0 2 0 1 0 | 12", 10, "not-divided"),
        ("1/2 0 | 6", "1/2 0 | 12", 10, "not-divided"),
        ("-1 1 | 6", "-2 1 | -6", 11, "not-divided"),
        ("-1 1 | 6", "-1 1 | 18", 11, "not-updated"),
        ("x2 0 1", "x4 0 1", 10, "basis"),
        ("5/2 0 | 30", "5/2 0 | 31", 12, "arithmetic"),
    ],
)
def test_a_slip_is_named_and_work_that_goes_on_rightly_adds_none(right, wrong, line, kind):
    assert errors(PLAN, FIRST, SECOND.replace(right, wrong), LAST, "x = (2, 6)") == [(line, kind)]


def test_a_slip_in_the_pivot_row_is_carried_into_the_other_rows():
    second = (
        f"{HEAD} ; x3 1 0 1 0 0 | 4 ; x2 0 1 0 1/2 0 | 5 ; x5 3 0 0 -1 1 | 8 ; z -3 0 0 5/2 0 | 25"
    )
    report = checked(PLAN, FIRST, second, "x = (8/3, 5) ; value = 33 ; y = (0, 3/2, 1)")
    assert [(e.line, e.kind) for e in report.errors] == [(10, "arithmetic")]
    assert report.sheet.marks()[11] == report.sheet.marks()[13] == "follows"


def test_two_slips_are_two_errors():
    second = SECOND.replace("x3 1 0 1 0 0 | 4", "x3 1 0 1 0 0 | 5").replace("5/2", "7/2")
    assert errors(PLAN, FIRST, second) == [(9, "arithmetic"), (12, "arithmetic")]


def test_a_pivot_on_a_negative_entry():
    after = f"{HEAD} ; x1 1 2/3 0 0 1/3 | 6 ; x4 0 2 0 1 0 | 12 ; x3 0 -2/3 1 0 -1/3 | -2"
    assert errors(PLAN, FIRST, after) == [(9, "ratio-test")]
    third = f"{HEAD} ; x1 1 0 1 0 0 | 4 ; x4 0 0 3 1 -1 | 6 ; x2 0 1 -3/2 0 1/2 | 3"
    back = f"{HEAD} ; x1 1 2/3 0 0 1/3 | 6 ; x4 0 2 0 1 0 | 12 ; x3 0 -2/3 1 0 -1/3 | -2"
    (error,) = checked(PLAN, third, back).errors
    assert error.kind == "ratio-test" and "negative" in error.message


def test_a_pivot_on_zero():
    after = f"{HEAD} ; x2 1 1 1 0 0 | 4 ; x4 0 0 0 1 0 | 4 ; x5 3 0 0 0 1 | 10 ; z 2 0 5 0 0 | 20"
    assert errors(PLAN, FIRST, after) == [(9, "ratio-test")]


def test_a_column_that_does_not_improve():
    assert errors(PLAN, SECOND, FIRST) == [(10, "entering")]


def test_the_pivot_rule_binds_only_where_the_problem_sets_it():
    assert errors(PLAN, FIRST, X1_FIRST) == []
    assert errors(PLAN + " ; pivot: dantzig", FIRST, X1_FIRST) == [(9, "entering")]
    assert errors(PLAN + " ; pivot: dantzig", X1_FIRST) == [(3, "entering")]
    assert errors(PLAN + " ; pivot: bland", FIRST, SECOND) == [(10, "entering")]
    assert errors(PLAN + " ; pivot: bland", FIRST, X1_FIRST, LAST) == []


def test_a_maximum_turned_into_a_minimum():
    first, last = FIRST.replace("z -3 -5", "z 3 5"), LAST.replace("3/2 1 | 36", "-3/2 -1 | -36")
    assert errors(PLAN, first, last, "value = 36") == []
    assert errors(PLAN, first, last, "value = -36") == [(13, "sign")]
    assert errors(PLAN, FIRST, last) == [(12, "sign")]


def test_the_layout_with_costs_and_ratios():
    work = (
        "cj 3 5 0 0 0 ; CB XB b x1 x2 x3 x4 x5 θ ; 0 x3 4 1 0 1 0 0 4 ; 5 x2 6 0 1 0 1/2 0 -"
        " ; 0 x5 6 3 0 0 -1 1 2 ; zj 30 0 5 0 5/2 0 ; cj-zj 3 0 0 -5/2 0"
    )
    assert errors(PLAN, work) == []
    assert errors(PLAN, work.replace("-1 1 2", "-1 1 3")) == [(5, "arithmetic")]
    assert errors(PLAN, work.replace("5 x2", "4 x2")) == [(4, "arithmetic")]


def test_rows_and_unit_columns_may_be_left_out():
    assert errors(PLAN, "tableau ; x1 x4 | b ; x3 1 0 | 4 ; x2 0 1/2 | 6 ; x5 3 -1 | 6") == []
    assert errors(PLAN, FIRST, SECOND.replace(" ; x3 1 0 1 0 0 | 4", ""), LAST) == []


def test_a_forgotten_slack():
    work = "tableau ; x1 x2 x3 x4 | b ; x3 1 0 1 0 | 4 ; x4 0 2 0 1 | 12 ; z -3 -5 0 0 | 0"
    assert errors(PLAN, work, work) == [(2, "standard-form")]


def test_phase_one_with_both_rows_and_a_row_that_is_priced_out_later():
    problem = "min x1 + 2x2 ; x1 + x2 >= 2 ; x >= 0"
    head = "tableau ; x1 x2 e a | b"
    bare = f"{head} ; a 1 1 -1 1 | 2 ; w 0 0 0 -1 | 0"
    priced = f"{head} ; a 1 1 -1 1 | 2 ; z -1 -2 0 0 | 0 ; w 1 1 -1 0 | 2"
    last = f"{head} ; x1 1 1 -1 1 | 2 ; z 0 -1 -1 1 | 2 ; w 0 0 0 -1 | 0"
    assert errors(problem, bare, priced, last, "x = (2, 0)") == []
    assert errors(problem, bare) == [(4, "not-priced")]


def test_entries_with_m_and_a_free_variable():
    problem = "min x1 + 2x2 ; x1 + x2 = 2 ; x1 - x2 <= 1 ; x1 >= 0 ; method: big-m"
    work = "tableau ; x1 u v s a | b ; a 1 1 -1 0 1 | 2 ; s 1 -1 1 1 0 | 1"
    assert errors(problem, work, "z M-1 M - 2 -M+2 0 0 | 2M") == []
    assert errors(problem, work, "z M-1 M+2 -M+2 0 0 | 2M") == [(5, "sign")]


def test_dual_pivots():
    second = f"{DUAL_HEAD} ; x3 -2/3 0 1 -1/3 | -2 ; x2 1/3 1 0 -1/3 | 2 ; z -1 0 0 -1 | 6"
    assert errors(DIET, DUAL_FIRST, second, "x = (3, 1) ; value = 9") == []
    wrong = f"{DUAL_HEAD} ; x3 0 2 1 -1 | 2 ; x1 1 3 0 -1 | 6 ; z 0 3 0 -2 | 12"
    assert errors(DIET, DUAL_FIRST, wrong) == [(9, "ratio-test")]
    assert errors(DIET, second, DUAL_FIRST) == [(9, "leaving")]
    assert errors(DIET, DUAL_FIRST, second, "x = (0, 2)") == [(11, "infeasible")]


def test_a_cut_from_any_row():
    problem = "max x1 + x2 ; -x1 + x2 <= 1 ; 3x1 + x2 <= 4 ; x >= 0 ; x integer ; method: gomory"
    relaxed = "x1 1 0 -1/4 1/4 | 3/4 ; x2 0 1 3/4 1/4 | 7/4 ; z 0 0 1/2 1/2 | 5/2"
    cut = (
        "tableau ; x1 x2 x3 x4 g | b ; x1 1 0 -1/4 1/4 0 | 3/4 ; x2 0 1 3/4 1/4 0 | 7/4"
        " ; g 0 0 -3/4 -1/4 1 | -3/4 ; z 0 0 1/2 1/2 0 | 5/2"
    )
    start = (DUAL_HEAD, relaxed, "x = (3/4, 7/4)")
    assert errors(problem, *start, cut, "x = (1, 1) ; value = 2") == []
    assert errors(problem, *start, cut.replace("-3/4 -1/4 1", "1/4 -1/4 1"), "x = (1, 1)") == [
        (11, "arithmetic")
    ]
    assert errors(problem, *start) == [(6, "infeasible")]


def test_a_changed_right_side_goes_on_from_the_last_tableau():
    problem = PLAN + " ; method: sensitivity ; change: b2 = 24"
    changed = LAST.replace("| 2 ; x2", "| 6 ; x2").replace("0 | 6 ; x1", "0 | 12 ; x1")
    changed = changed.replace("1/3 | 2 ; z", "1/3 | -2 ; z").replace("36", "54")
    assert errors(problem, LAST, "x = (2, 6)", changed, "x = (0, 9) ; value = 45") == []
    assert errors(problem, LAST, changed.replace("| 12", "| 11")) == [(10, "arithmetic")]
    assert errors(problem, LAST, "x = (2, 6)") == [(7, "not-optimal")]


def test_a_first_objective_row_of_the_wrong_sign():
    turned = FIRST.replace("z -3 -5", "z 3 5")
    assert errors(PLAN, turned, "x = (0, 0) ; value = 0") == [(6, "sign")]
    assert errors(PLAN, FIRST.replace("z -3", "sigma -3")) == [(6, "sign")]
    assert errors(PLAN, turned.replace("z 3", "z' 3")) == []
    assert errors(PLAN, turned, SECOND.replace("z -3 0 0 5/2 0 | 30", "z 3 0 0 -5/2 0 | -30")) == []


@pytest.mark.parametrize("second, last, value", [(31, 37, 37), (-31, -37, 37), (-30, -24, -24)])
def test_one_slip_in_the_corner_of_a_sigma_row_is_one_error(second, last, value):
    work = (
        SECOND.replace("z -3 0 0 5/2 0 | 30", f"sigma 3 0 0 -5/2 0 | {second}"),
        LAST.replace("z 0 0 0 3/2 1 | 36", f"sigma 0 0 0 -3/2 -1 | {last}"),
        f"value = {value}",
    )
    assert [line for line, _ in errors(PLAN, *work)] == [6]


@pytest.mark.parametrize("claim", ["status = optimal", "optimal", "value = 30"])
def test_a_tableau_called_optimal_too_early(claim):
    assert errors(PLAN, SECOND, claim) == [(7, "not-optimal")]
    assert errors(PLAN, SECOND, claim, "x = (2, 6) ; value = 36") == []

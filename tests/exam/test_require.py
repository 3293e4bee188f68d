"""Only draws that meet the requirements become variants, and a refusal says which fails."""

import pytest
from scipy.optimize import linprog

import symopt
from symopt.exam.family import Family
from symopt.exam.pool import HERE
from symopt.exam.search import Search

PROGRAM = """max p x1 + 3x2
s.t. a x1 + x2 <= 6
     x1 + b x2 <= 8
     x1, x2 >= 0
vary: p in 1..4, a in -1..3, b in -1..3
"""


def passing(require):
    family = Family.of(symopt.parse(f"{PROGRAM}require: {require}"))
    (draws,) = Search(family, HERE).find(["seed"], 1000)
    return [(family.numbers(d).values, symopt.solve(family.problem(d))) for d in draws]


def test_outcome_agrees_with_highs():
    optimal = {
        (p, a, b)
        for p in range(1, 5)
        for a in range(-1, 4)
        for b in range(-1, 4)
        if linprog([-p, -3], [[a, 1], [1, b]], [6, 8]).status == 0
    }
    assert {tuple(values.values()) for values, _ in passing("optimal")} == optimal
    assert len(passing("status = unbounded")) == len(passing("not optimal")) == 100 - len(optimal)


def test_pivots_denominators_and_uniqueness():
    found = passing("pivots in 2..3, denominators <= 3, unique")
    assert 0 < len(found) < len(passing("pivots in 2..3, unique"))
    for _, solution in found:
        assert solution.facts["unique"] and solution.facts["pivots"] in (2, 3)
        tableaux = [step.tableau for step in solution.steps if hasattr(step, "tableau")]
        cells = [c for t in tableaux for row in (*t.rows, t.rhs, t.reduced) for c in row]
        assert max(cell.denominator for cell in cells) <= 3


def test_conditions_on_numbers_and_answers():
    for values, solution in passing("0 < a < b, p != 2, x1 + x2 >= 4, value <= 6p, integer"):
        assert 0 < values["a"] < values["b"] and values["p"] != 2
        assert sum(solution.x.values()) >= 4 and solution.value <= 6 * values["p"]
        assert all(v.is_integer for v in solution.x.values())


@pytest.mark.parametrize(
    ("require", "message"),
    [
        ("optimal, pivots in 7..9", r"of 100 possible draws, `pivots in 7\.\.9` rejects 100, `opt"),
        ("a > 5", "`a > 5` rejects 100"),
        ("uniqe", "did you mean `unique`"),
        ("pivots 3", "not a requirement"),
        ("pivots <=", "side of this requirement is missing"),
    ],
)
def test_refusals(require, message):
    with pytest.raises(symopt.InputError, match=message) as caught:
        passing(require)
    assert caught.value.line == 6


def test_a_search_of_a_huge_space_gives_up():
    problem = symopt.parse("min a x\ns.t. x >= b\nvary: a, b in 1..1000000000\nrequire: a < 0")
    with pytest.raises(symopt.InputError, match="no draw meets"):
        symopt.expand(problem)


def test_unusable_draws_are_passed_over():
    family = Family.of(symopt.parse("min x/a + b y\ns.t. x >= 1\nvary: a, b in 0..1"))
    (draws,) = Search(family, HERE).find([""], 4)
    assert [family.numbers(draw).values for draw in draws] == [{"a": 1, "b": 1}]


def test_different_numbers_that_give_one_problem_count_once():
    family = Family.of(symopt.parse("min a b x\ns.t. x >= 1\nvary: a, b in 1..2"))
    assert len(Search(family, HERE).find([""], 4)[0]) == 3


def test_a_fixed_problem_must_meet_its_own_requirements():
    with pytest.raises(symopt.InputError, match="does not meet `optimal`"):
        symopt.expand(symopt.parse("max x\ns.t. x >= 1\nrequire: optimal"))

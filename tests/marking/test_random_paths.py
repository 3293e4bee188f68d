"""Random problems along random legal paths: no false alarm, and one error for one slip."""

import random
from fractions import Fraction

import pytest

import symopt
from tests.marking.students import Student, problem_text, random_program

KINDS = {
    "ready": ("<=",),
    "two-phase": ("<=", ">=", "="),
    "big-m": ("<=", ">=", "="),
    "dual": ("<=", ">=", ">="),
}


def attempt(seed, way, **habits):
    rng = random.Random(f"{way}{seed}")
    sense, c, rows = random_program(rng, KINDS[way])
    if way == "dual":
        c = [abs(v) if sense == "min" else -abs(v) for v in c]
    student = Student(rng, sense, c, rows, way, **habits)
    text, work = problem_text(sense, c, rows), student.work()
    method = {"dual": "dual-simplex", "ready": "simplex"}.get(way, way)
    return student, symopt.check(symopt.parse(text), work, method=method), f"{text}\n\n{work}"


@pytest.mark.parametrize("way", KINDS)
def test_right_tableaux_raise_no_alarm(way):
    for seed in range(14):
        _, report, shown = attempt(seed, way)
        assert report.correct, f"{report!r}\n{shown}"


@pytest.mark.parametrize("way", ["ready", "dual"])
def test_rounded_tableaux_raise_no_alarm(way):
    for seed in range(8):
        _, report, shown = attempt(seed, way, digits=3)
        assert report.correct, f"{report!r}\n{shown}"


@pytest.mark.parametrize("way", KINDS)
def test_one_slip_in_a_tableau_is_one_error(way):
    planted = 0
    for seed in range(14):
        student, report, shown = attempt(seed, way, slip=1 + seed % 3)
        if student.slip_line:
            planted += 1
            assert [e.line for e in report.errors] == [student.slip_line], f"{report!r}\n{shown}"
    assert planted >= 6


def dot(u, v):
    return sum(a * b for a, b in zip(u, v))


def descent_work(rng, method, slip=None, digits=None):
    """Two steps on a random quadratic ½xᵀAx + bᵀx, with lines left out at random."""
    p, q, r = rng.randint(2, 6), rng.randint(-1, 1), rng.randint(7, 9)
    a, b = [[2 * p, q], [q, 2 * r]], [rng.randint(1, 5), rng.randint(-5, -1)]
    x = [Fraction(rng.randint(1, 3)), Fraction(rng.randint(1, 3))]
    problem = (
        f"min {p}x1^2 + ({q})*x1*x2 + {r}x2^2 + {b[0]}x1 + ({b[1]})*x2\n"
        f"method: {method}\nstart: ({x[0]}, {x[1]})\niterations: 2"
    )
    first = rng.choice([0, 1])
    lines, count, planted = [f"x({first}) = ({x[0]}, {x[1]})"], 0, []

    def write(name, k, values):
        nonlocal count
        count += 1
        if count == slip:
            values = [values[0] * Fraction(5, 4) + Fraction(1, 64), *values[1:]]
            planted.append(len(lines) + 1)
        elif not (digits or name == "d" or rng.random() < 0.7):
            return values
        values = [round(v, digits) if digits else v for v in values]
        shown = [f"{float(v):.{digits}f}" if digits else str(v) for v in values]
        lines.append(f"{name}({k + first}) = ({', '.join(shown)})")
        return values

    d, before = [0, 0], None
    for k in range(2):
        g = write("grad", k, [dot(row, x) + c for row, c in zip(a, b)])
        beta = 0
        if method == "conjugate-gradient" and k:
            (beta,) = write("beta", k - 1, [dot(g, g) / dot(before, before)])
        scale = rng.choice([1, Fraction(1, 2), 3]) if method == "steepest-descent" else 1
        d, before = write("d", k, [scale * (beta * v - u) for u, v in zip(g, d)]), g
        (step,) = write("step", k, [-dot(g, d) / dot(d, [dot(row, d) for row in a])])
        x = write("x", k + 1, [u + step * v for u, v in zip(x, d)])
    return symopt.parse(problem), "\n".join(lines), planted


@pytest.mark.parametrize("method", ["steepest-descent", "conjugate-gradient"])
@pytest.mark.parametrize("digits", [None, 4])
def test_right_iterations_raise_no_alarm(method, digits):
    for seed in range(8):
        problem, work, _ = descent_work(random.Random(seed), method, digits=digits)
        report = symopt.check(problem, work, time_limit="none")
        assert report.correct, f"{report!r}\n{problem}\n{work}"


@pytest.mark.parametrize("method", ["steepest-descent", "conjugate-gradient"])
def test_one_slip_in_an_iteration_is_one_error(method):
    for seed in range(16):
        problem, work, planted = descent_work(random.Random(seed), method, slip=1 + seed % 8)
        report = symopt.check(problem, work, time_limit="none")
        assert [e.line for e in report.errors] == planted, f"{report!r}\n{problem}\n{work}"
        assert 0 < report.score < report.marks

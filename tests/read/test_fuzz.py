"""Whatever is typed, our parsers give a result or their own error."""

from hypothesis import given, settings
from hypothesis import strategies as st

import symopt
from symopt.blocks import Document, Formula
from symopt.explain.document import question
from symopt.notation.tree import NotationError, parse
from symopt.read.decode import decode
from symopt.render import render_bytes

FUZZ = settings(max_examples=400, deadline=None, derandomize=True, database=None)

PROBLEM_WORDS = [r"max", r"min", r"s.t.", r"x", r"x1", r"x2", r"x_j", r"x_{1}", r"y", r"e", r"E", r"z", r"0", r"1", r"2", r"9", r"0.5", r"1e3", r"+", r"-", r"*", r"/", r"^", r"(", r")", r"[", r"]", r"{", r"}", r"|", r",", r";", r"<=", r">=", r"=", r"<", r"...", r"j=1,2", r"free", r"integer", r"binary", r"ln", r"sqrt", r"exp", r"\frac", r"\le", r"$", r"&", r"'", r"_", r"²", r"₁", r"½", r"λ", r"中", r"#", r":", r"---", r"start:", r"matrix:", r"title:", r"statement:", r"parameter:", r"tolerance:", r"interval:"]
LATEX_WORDS = [r"x", r"1", r".", r"+", r"-", r"=", r"^", r"_", r"'", r"{", r"}", r"(", r")", r"[", r"]", r"|", r"&", r"\\", r"\frac", r"\sqrt", r"\left", r"\right", r"\text{a}", r"\not", r"\le", r"\sum", r"\min", r"\begin{cases}", r"\end{cases}", r"\begin{pmatrix}", r"\end{pmatrix}", r"\boxed", r"\bar", r"\mathbb", r"\big", r"\quad", r"\overset", r"\displaystyle", r"\limits", r"\,", r"\{", r"\}", r"\|", r"\#", r'"', r"中", r"≤", r",", r";", r"@"]


def texts(words):
    return st.lists(st.sampled_from([*words, " ", " ", "\n"]), max_size=14).map("".join)


@FUZZ
@given(st.sampled_from(["", "min ", "min x1 + x2\n"]), texts(PROBLEM_WORDS))
def test_problem_text(start, text):
    try:
        problem = symopt.parse(start + text)
    except symopt.InputError as error:
        assert error.line or "problems" in error.message
    else:
        again = symopt.parse(str(problem)) if str(problem).strip() else problem
        assert (again.variables, again.rows) == (problem.variables, problem.rows)
        assert render_bytes(Document(question(problem, "simplex")), "txt")


@FUZZ
@given(st.binary(max_size=30))
def test_bytes(raw):
    try:
        assert "\r" not in decode(raw, "f")
    except symopt.InputError as error:
        assert error.place.file == "f"


def test_maths_that_parses_can_be_typeset():
    accepted = []

    @settings(FUZZ, max_examples=1500)
    @given(texts(LATEX_WORDS))
    def collect(latex):
        try:
            parse(latex)
        except NotationError:
            return
        accepted.append(Formula(latex))

    collect()
    assert len(accepted) > 100
    for format in ("pdf", "txt", "tex", "md"):
        assert render_bytes(Document(tuple(accepted)), format)

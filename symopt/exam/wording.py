"""Put drawn numbers into prose, and into the values of keys."""

import re
from collections.abc import Collection
from dataclasses import replace

from symopt.errors import Place
from symopt.exam.formulas import Numbers, typed
from symopt.explain.latex import bracket, tex
from symopt.notation.prose import split_prose
from symopt.read.expressions import parse_expression
from symopt.read.names import Names, function_named
from symopt.read.tokens import canonical, normalize, tokenize
from symopt.read.vary import mentioned

# Upright words and subscripts are single tokens, so that the b of b_2 or x_b is no drawn name.
_SUBSCRIPT = r"_(?:\{[^{}]*\}|\\[A-Za-z]+|\w)"
_TOKEN = re.compile(
    r"\s*(?:\\(?:text\w*|math\w+|operatorname|begin|end)\s*\{[^{}]*\}"
    rf"|(?:\\[A-Za-z]+|[^\W\d_])(?:{_SUBSCRIPT})?|{_SUBSCRIPT}|\\.|[0-9.]+|\S)"
)
_RELATION = r"[=<>,;&≤≥]|\\(?:[lg]eq?|[lg]eqslant|neq?|in|to|approx|q?quad|\\)"
_BEGINS = re.compile(rf"|{_RELATION}|[(\[{{:]|\\(?:\{{|max|min|[,; ]|text.*|begin.*)")
_ENDS = re.compile(rf"|{_RELATION}|[-+)\]}}.]|\\(?:\}}|right|text.*|end.*)")
_FACTOR = re.compile(r"[^\W\d_].*|\(|\\(?!cdot|times|div|pm|mp)[A-Za-z].*")
_OPERATOR = re.compile(r"[-+*/^]|\\(?:cdot|times|div|pm|mp)")


def put_into_prose(text: str, numbers: Numbers, maths: bool = True) -> str:
    """`{a}` in the words, and the name itself within `$…$`, stand for the number."""
    pieces = split_prose(text) if maths else []
    for kind, content, offset in reversed(pieces):
        if kind != "text":
            start = offset + (1 if kind == "math" and text[offset] == "$" else 2)
            filled = _put_into_maths(content, numbers)
            text = text[:start] + filled + text[start + len(content) :]

    def number(match: re.Match[str]) -> str:
        value = numbers.values.get(canonical(match[1]))
        return match[0] if value is None else numbers.typed(value).replace("-", "−")

    spans = [(at, at + len(c) + 2) for k, c, at in split_prose(text) if maths and k != "text"]
    return re.sub(
        r"\{(\w+)\}",
        lambda m: m[0] if any(a <= m.start() < b for a, b in spans) else number(m),
        text,
    )


def _put_into_maths(latex: str, numbers: Numbers) -> str:
    for name in numbers.values:
        if len(name) > 1:  # LaTeX would read the name letter by letter
            word = rf"(?<![A-Za-z\\_]){re.escape(name)}(?![A-Za-z0-9_])"
            latex = re.sub(word, lambda match: rf"\mathit{{{match[0]}}}", latex)
    rest = _TOKEN.findall(latex)
    done: list[str] = []
    while rest:
        token = rest.pop(0)
        name = canonical(re.sub(r"\\mathit\{(\w+)\}", r"\1", token.strip()).lstrip("\\"))
        if name in numbers.values:
            digits = numbers.typed(numbers.values[name])
            _place(digits if "." in digits else tex(numbers.values[name]), done, rest)
        else:
            done.append(token)
    return "".join(done).strip() or "0"


def _place(number: str, done: list[str], rest: list[str]) -> None:
    """Write the number after `done`, with the signs and brackets that its neighbours call for."""
    before, after = _last(done), rest[0].strip() if rest else ""
    negative, size = number.startswith("-"), number.lstrip("-")
    leads_term = before in ("+", "-") or _BEGINS.fullmatch(before)
    if before == "^":
        done.append(f"{{{number}}}")
    elif after == "^" or not leads_term:
        product = not leads_term and not _OPERATOR.fullmatch(before)
        enclosed = negative or (after == "^" and not number.isdigit())
        done.append((r" \cdot " if product else " ") + (bracket(number) if enclosed else number))
    else:
        if before in ("+", "-"):
            negative ^= done.pop().strip() == "-"
        first = bool(_BEGINS.fullmatch(_last(done)))
        if size == "0":
            _drop_term(done, rest, first)
            return
        coefficient = _FACTOR.fullmatch(after) and not _ENDS.fullmatch(after)
        if negative or not first:
            done.append(" -" if negative else " +")
        if size == "1" and coefficient:
            rest[0] = f" {after}"
        else:
            done.append(f" {size}")


def _last(done: list[str]) -> str:
    return done[-1].strip() if done else ""


def _drop_term(done: list[str], rest: list[str], first: bool) -> None:
    depth = 0
    while rest and (depth or not _ENDS.fullmatch(rest[0].strip())):
        token = rest.pop(0).strip()
        depth += (token in ("(", "[", "{", r"\left")) - (token in (")", "]", "}", r"\right"))
    following = rest[0].strip() if rest else ""
    if first and following == "+":
        rest.pop(0)
    elif first and following != "-":
        done.append(" 0")


def put_into_value(text: str, numbers: Numbers, variables: Collection[str], place: Place) -> str:
    """A vector, a matrix or a `change`, with each of its formulas worked out."""
    known = {*numbers.values, *variables}
    text = "\n".join(map(normalize, text.split("\n")))
    # Without commas, the entries of a list are parted by spaces.
    spaced = text.startswith(("[", "(")) or "\n" in text or ";" in text
    spaced = spaced and not re.search(r"[,=≤≥]|[-+*/]\s", text)

    def filled(match: re.Match[str]) -> str:
        start, end = _formula_within(match[0], known)
        formula = match[0][start:end]
        label = formula in known and text[match.end() :].startswith(("=", ":"))
        if label or mentioned(formula, known).isdisjoint(numbers.values):
            return match[0]
        line = replace(place, text=formula, column=None)
        tokens = tokenize(line)
        expr = numbers.put_into(parse_expression(tokens, line, Names([tokens], known)))
        return match[0][:start] + typed(expr) + match[0][end:]

    return re.sub(r"[^;\[\]\s]+" if spaced else r"[^,;:\[\]\n<>=≤≥]+", filled, text)


def _formula_within(piece: str, known: Collection[str]) -> tuple[int, int]:
    """Where the piece's formula lies: inside the list's own brackets, after a word like `add`."""
    opened: list[int] = []
    end = len(piece)
    for i, char in enumerate(piece):
        if char == "(":
            opened.append(i)
        elif char == ")" and not opened:
            end = i
            break
        elif char == ")":
            opened.pop()
    start = opened[-1] + 1 if opened else 0
    while word := re.match(r"\s*([^\W\d_]{2,})\s+(?=[-\w(])", piece[start:end]):
        if mentioned(word[1], known) or function_named(word[1]):
            break
        start += word.end()
    formula = piece[start:end]
    return start + len(formula) - len(formula.lstrip()), start + len(formula.rstrip())

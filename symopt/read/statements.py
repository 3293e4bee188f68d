"""The objective, the constraints and the declarations of one problem."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from itertools import pairwise

from symopt import limits
from symopt.errors import InputError, Place
from symopt.expression import ZERO, Expr, Name, names, natural
from symopt.problem import Constraint, Problem
from symopt.read.expressions import parse_expression
from symopt.read.names import Names, refuse_case_twins, refuse_decimal_commas
from symopt.read.tokens import Token, canonical, normalize, split, tokenize

RELATIONS = ("<=", ">=", "=", "<", ">")

_END = r"(?![^\W\d_])"
_SENSE = re.compile(
    rf"(?:目标函数\s*:?\s*)?(?:(?P<max>(?:maximi[sz]e|maximum|max){_END}|最大化|极大化|求最大值?)"
    rf"|(?P<min>(?:minimi[sz]e|minimum|min){_END}|最小化|极小化|求最小值?)"
    r"|(?P<joined>max|min)(?=[zfws]\s*(?:\(x\))?\s*=))\.?(?:_\{[^{}]*\}|_\w)?\s*:?",
    re.IGNORECASE,
)
_SUBJECT = re.compile(
    rf"(?:s\s*\.\s*t{_END}\s*\.?|st\b\.?|subject\s+to{_END}|such\s+that{_END}"
    r"|约束条件|约束于|约束|满足|使得)\s*:?\s*(?:\{(?!.*\}))?",
    re.IGNORECASE,
)
_INLINE_SUBJECT = re.compile(r"[,;\s]+(?=s\.\s*t\.|subject\s+to\b)", re.IGNORECASE)
_LABEL = re.compile(r"\s*([^\W\d]\w*(?:_\{\w+\})?'?)\s*(?:\([\w\s,.{}]*\))?\s*=(?!=)")
_KINDS = {
    "binary": r"binary|bin|(?:∈|in)\s*\{\s*0\s*,\s*1\s*\}|=\s*0\s*(?:or|或)\s*1|0-1\s*变量",
    "integer": r"integers?|integral|int|(?:∈|in)\s*Z|整数",
    "free": r"free|unrestricted(?:\s+in\s+sign)?|urs|(?:∈|in)\s*R|无约束|无限制|自由变量|自由|无符号限制",
}
_DECLARATION = re.compile(
    r"(?:\s+(?:and|are|is|all)\b)*\s*(?:且|均|都|为|是|取值|取|\s)*"
    r"(?:(?<![A-Za-z])|(?=[^A-Za-z]))(?:"
    + "|".join(f"(?P<{kind}>{words})" for kind, words in _KINDS.items())
    + r")\s*(?=[,;]|$)",
    re.IGNORECASE,
)
_RANGE = re.compile(
    r"(?:[,;]\s*|\s+|\s*\(\s*)(?:for\s+(?:all\s+)?|∀\s*)?([ijk])\s*=\s*([0-9][0-9,.\s]*?)\)?\s*"
    r"(?=$|[,;]\s*[^\s0-9.,]|\s(?:and|且))"
)
_FOR_ALL = re.compile(r"[,;]?\s*(?:for\s+all|∀)\s*[ijk](?:\s*,\s*[ijk])?\s*$")


@dataclass
class _Clause:
    """Tokens up to a declaration word (`kind`) or the line's end."""

    tokens: list[Token]
    kind: str
    end: Place
    indices: dict[str, list[int]] = field(default_factory=dict)


def read_statements(lines: list[Place], parameters: Collection[str] = ()) -> Problem:
    """The problem without its settings. `parameters` are names but not variables."""
    problem = Problem(place=lines[0] if lines else Place())
    goal: _Clause | None = None
    clauses: list[_Clause] = []
    for raw in lines:
        text = re.sub(r"(?<!\.)\.$", "", normalize(raw.text)).rstrip(",; ")
        for part in _INLINE_SUBJECT.split(text, maxsplit=1) if _SENSE.match(text) else [text]:
            line = replace(raw, text=part)
            if (sense := _SENSE.match(part)) and not _is_constraint(part, sense.end()):
                if goal is not None:
                    hint = "put a line of --- between problems"
                    raise InputError("this is a second objective", line.at(0), hint)
                problem, goal = _objective(line, sense)
            else:
                subject = _SUBJECT.match(part)
                clauses += _clauses(line, subject.end() if subject else 0)
    return _Assembly(problem, goal, clauses, parameters).problem()


def _is_constraint(text: str, at: int) -> bool:
    """`max(x1, x2) <= 4` begins like an objective."""
    return text[at : at + 1] in ("(", "{") and bool(re.search("[<>=≤≥]", text))


def _objective(line: Place, sense: re.Match[str]) -> tuple[Problem, _Clause]:
    label = _LABEL.match(line.text, sense.end())
    tokens = tokenize(line, label.end() if label else sense.end())
    refuse_decimal_commas(tokens)
    problem = Problem(
        sense["joined"].lower() if sense["joined"] else sense.lastgroup,
        objective_name=canonical(label[1]) if label else "",
        place=line,
    )
    return problem, _Clause(tokens, "", line.at(len(line.text)))


def _clauses(line: Place, start: int) -> list[_Clause]:
    """Cut a line at its declaration words, and take off any `j = 1, ..., n`."""
    text, indices = line.text, {}
    while (found := _RANGE.search(text, start)) and re.search(
        rf"[^\W\d]_?\{{?[ijk]?{found[1]}[ijk]?(?!\w)", text[start : found.start()]
    ):
        indices[found[1]] = _indices(found[2], line.at(found.start(2)))
        text = text[: found.start()] + " " * len(found[0]) + text[found.end() :]
    text = _FOR_ALL.sub("", text)
    clauses = []
    for end, kind, following in [
        *((m.start(), str(m.lastgroup), m.end()) for m in _DECLARATION.finditer(text, start)),
        (len(text), "", 0),
    ]:
        tokens = [replace(t, line=line) for t in tokenize(replace(line, text=text[:end]), start)]
        refuse_decimal_commas(tokens)
        if tokens or kind:
            clauses.append(_Clause(tokens, kind, line.at(end), indices))
        start = following
    return clauses


def _indices(text: str, place: Place) -> list[int]:
    numbers = re.findall(r"[0-9]+", text)
    if any(len(n) > 6 or int(n) > limits.VARIABLES for n in numbers):
        raise InputError(f"indices go up to {limits.VARIABLES}", place)
    listed = list(map(int, numbers))
    if ".." not in text:
        return listed
    if (
        len(listed) < 2
        or listed[:-1] != list(range(listed[0], listed[0] + len(listed) - 1))
        or listed[-1] < listed[-2]
    ):
        raise InputError("this range is unclear", place, "write it like j = 1,...,4")
    return list(range(listed[0], listed[-1] + 1))


def _sides(item: list[Token]) -> tuple[list[list[Token]], list[Token]]:
    for token in item:
        if token.text == "!=":
            raise InputError("a constraint cannot be `≠`", token.place)
    sides = split(item, *RELATIONS)
    positions = [sum(len(side) + 1 for side in sides[: i + 1]) - 1 for i in range(len(sides) - 1)]
    return sides, [item[at] for at in positions]


def _lone(side: list[Token]) -> bool:
    return len(side) == 1 and (side[0].kind == "word" or side[0].text == "...")


class _Assembly:
    """Two passes: learn the names from every line, then read each line with them."""

    def __init__(
        self,
        head: Problem,
        goal: _Clause | None,
        clauses: list[_Clause],
        parameters: Collection[str],
    ) -> None:
        self.head, self.goal, self.clauses, self.parameters = head, goal, clauses, set(parameters)
        sides = [
            side
            for clause in clauses
            for item in split(clause.tokens, ",", ";")
            for side in _sides(item)[0]
        ]
        formulas = [side for side in sides if not _lone(side)] + ([goal.tokens] if goal else [])
        lone = [side[0] for side in sides if _lone(side) and side[0].kind == "word"]
        # A word on its own may be a whole family (`x >= 0`), which only the formulas can tell.
        used = Names(formulas, parameters).known
        self.members = sorted(used | {t.text for t in lone if t.text[-1].isdigit()}, key=natural)
        self.families = {t.text for t in lone if t.text not in used and self._family(t.text, {})}
        self.families |= {
            t.text for c in clauses for t in c.tokens if _subscripted(t.text, c.indices)
        }
        lines = [*formulas, *([t] for t in lone if t.text not in self.families)]
        self.names = Names(lines, parameters)
        refuse_case_twins(t for line in lines for t in self.names.separate(line))
        self.constraints: list[Constraint] = []
        self.declared: dict[str, set[str]] = {kind: set() for kind in _KINDS}

    def _family(self, word: str, indices: dict[str, list[int]]) -> list[str]:
        if subscripted := _subscripted(word, indices):
            members = [subscripted[1]]
            for letter in subscripted[2]:
                members = [f"{m}{i}" for m in members for i in indices[letter]][
                    : limits.VARIABLES + 1
                ]
            return members
        stems = {word, re.sub(r"(?<=.)_?(?:ij|[ijk])$", "", word)}
        found = [m for m in self.members if m not in stems and m.rstrip("0123456789") in stems]
        if not found and len(word) == 1:  # X ≥ 0 for the vector of x1, x2, …
            return [m for m in self.members if re.fullmatch(f"{word}[0-9]+", m, re.IGNORECASE)]
        return found

    def _expression(self, tokens: list[Token], end: Place) -> Expr:
        for token in tokens:
            if token.text in self.families:
                hint = "write one constraint a line"
                raise InputError(f"`{token.text}` cannot stand inside a formula", token.place, hint)
        return parse_expression(tokens, end, self.names)

    def _subjects(self, tokens: list[Token], clause: _Clause) -> list[Expr]:
        """`x1, ..., x4` or `x` or `x_j`, written out."""
        subjects: list[Expr] = []
        for i, token in enumerate(tokens):
            if token.text == "...":
                subjects += map(Name, _between(tokens[i - 1 : i + 2] if i else [], token))
            elif token.text in self.families:
                subjects += map(Name, self._family(token.text, clause.indices))
            else:
                subjects.append(self._expression([token], clause.end))
        return subjects

    def _read(self, clause: _Clause, last: list[Expr]) -> list[Expr]:
        """Add the clause's constraints and declaration; return whom it was about."""
        waiting: list[Token] = []
        for item in filter(None, split(clause.tokens, ",", ";")):
            sides, relations = _sides(item)
            if relations:
                last, waiting = self._chain(sides, relations, waiting, clause), []
            elif _lone(item):
                waiting.append(item[0])
            else:
                self._expression(item, clause.end)
                raise InputError("this is not a constraint", item[0].place, _NO_RELATION)
        if waiting and not clause.kind:
            raise InputError("this is not a constraint", waiting[0].place, _NO_RELATION)
        if clause.kind:
            last = self._subjects(waiting, clause) if waiting else last
            if not last or not all(isinstance(subject, Name) for subject in last):
                raise InputError(f"name the variables that are {clause.kind}", clause.end)
            self.declared[clause.kind].update(*map(names, last))
        return last

    def _chain(
        self,
        sides: list[list[Token]],
        relations: list[Token],
        waiting: list[Token],
        clause: _Clause,
    ) -> list[Expr]:
        ends = [relation.place for relation in relations] + [clause.end]
        if waiting and not _lone(sides[0]):
            raise InputError("this is not a constraint", waiting[0].place, _NO_RELATION)
        if {"<", ">"} <= {relation.text[0] for relation in relations}:
            raise InputError("this chain points both ways", relations[1].place)
        columns = [
            self._subjects([*(waiting if not i else []), *side], clause)
            if _lone(side)
            else [self._expression(side, end)]
            for i, (side, end) in enumerate(zip(sides, ends))
        ]
        subjects = max(columns, key=lambda column: (len(column), bool(names(column[0]))))
        if sum(len(column) > 1 for column in columns) > 1:
            raise InputError("only one side can be a list of variables", relations[0].place)
        line = replace(clause.end, column=None)
        for k in range(len(subjects)):
            row = [column[k if len(column) > 1 else 0] for column in columns]
            for (left, right), relation in zip(pairwise(row), relations):
                self.constraints.append(Constraint(left, relation.text, right, line))
        if (
            len(relations) == 1
            and len(clause.tokens) > len(sides[0]) + len(sides[1]) + 1
            and self._split_range(line)
        ):
            hint = "write each variable's bounds on a line of its own"
            raise InputError("it is unclear which variables these bounds are for", line, hint)
        if len(self.constraints) > limits.CONSTRAINTS:
            raise InputError(f"there are more than {limits.CONSTRAINTS} constraints", line)
        return subjects

    def _split_range(self, line: Place) -> bool:
        """`0 <= x1, x2 <= 4` may be two constraints or four."""
        here = [c for c in self.constraints if c.place == line]
        return any(
            not names(a.left)
            and isinstance(a.right, Name)
            and isinstance(b.left, Name)
            and not names(b.right)
            and a.relation == b.relation != "="
            and a.right != b.left
            and sum(a.right in (c.left, c.right) for c in here) == 1
            for a, b in pairwise(here)
        )

    def problem(self) -> Problem:
        objective = self._expression(self.goal.tokens, self.goal.end) if self.goal else None
        last: list[Expr] = []
        for before, clause in pairwise([None, *self.clauses]):
            assert clause is not None
            same_line = before is not None and before.end.line == clause.end.line
            last = self._read(clause, last if same_line else [])
        used = names(objective or ZERO).union(*(names(c.difference) for c in self.constraints))
        variables = sorted(used.union(*self.declared.values()) - self.parameters, key=natural)
        if len(variables) > limits.VARIABLES:
            raise InputError(f"there are more than {limits.VARIABLES} variables", self.head.place)
        if self.head.objective_name in names(objective or ZERO):
            message = f"`{self.head.objective_name}` names both the objective and a variable"
            raise InputError(message, self.head.place)
        for constraint in self.constraints:
            if self.head.objective_name in names(constraint.difference):
                message = f"`{self.head.objective_name}` is the objective's name, not a variable"
                raise InputError(message, constraint.place, "write the objective out, or rename it")
        return replace(
            self.head,
            objective=objective,
            constraints=tuple(self.constraints),
            variables=tuple(variables),
            integer=frozenset(self.declared["integer"] | self.declared["binary"]),
            binary=frozenset(self.declared["binary"]),
            free=frozenset(self.declared["free"]),
        )


_NO_RELATION = "a constraint needs <=, >= or =; an objective begins with min or max"


def _subscripted(word: str, indices: dict[str, list[int]]) -> re.Match[str] | None:
    return re.fullmatch(rf"(\w+?)_?([{''.join(indices)}]{{1,2}})", word) if indices else None


def _between(around: list[Token], dots: Token) -> list[str]:
    ends = [re.fullmatch(r"(\D+)([0-9]{1,4})", token.text) for token in around[::2]]
    if len(ends) != 2 or not (ends[0] and ends[1]) or ends[0][1] != ends[1][1]:
        raise InputError("`...` must stand between two names such as x1 and x4", dots.place)
    return [f"{ends[0][1]}{i}" for i in range(int(ends[0][2]) + 1, int(ends[1][2]))]

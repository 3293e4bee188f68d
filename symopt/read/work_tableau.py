"""A tableau as typed, or as pasted from a spreadsheet, from Markdown or from our own pages."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction

from symopt.errors import InputError, Place
from symopt.exact.big_m import BigM
from symopt.read.tokens import canonical, normalize, tokenize
from symopt.read.work_values import Written, read_number, with_unit

BLANK = "?"

# What a column of the heading, or a row's label, may be called. `_role` looks words up here.
_ROLES = {
    "rhs": "b rhs b̄ b' b-bar b^-1b b^(-1)b solution value 右端 右端项 常数 常数项 解",
    "basis": "basis basic bv b.v. xb base 基 基变量",
    "basic-costs": "cb",
    "ratios": "theta thetai ratio ratios 比值",
    "costs": "c cj cj→ cj->",
    "zj": "zj",
    "sigma": "sigma sigmaj σj cj-zj c-z -z 检验数",
    "z": "z zj-cj z-c f obj z' -w w g omega",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
_MARGINS = ("rhs", "basis", "basic-costs", "ratios")
_RULE = re.compile(r"[-=+:|\s─━┼]*(?:[-=─━]{3}|\|\s*:?-)[-=+:|\s─━┼]*")
_DASHES = ("", "-", "--", "/", "∞", "inf")


@dataclass(frozen=True)
class WrittenRow:
    """`role` is `basic`, `z`, `sigma`, `zj` or `costs`. The last cell is the right side.

    A cell that was left out is None.
    """

    role: str
    label: str
    cells: tuple[Written | None, ...]
    place: Place
    cost: Written | None = None
    ratio: Written | None = None


@dataclass(frozen=True)
class WrittenTableau:
    """`place` is the heading, and `lines` are all the lines that the tableau stands on."""

    columns: tuple[str, ...]
    rows: tuple[WrittenRow, ...]
    place: Place
    lines: tuple[int, ...]

    def having(self, *roles: str) -> list[WrittenRow]:
        return [row for row in self.rows if row.role in roles]


def _role(cell: str) -> str:
    word = re.sub(r"[\s_{}]", "", cell).replace("σ", "sigma").replace("θ", "theta")
    return _ROLE_OF.get(word.lower(), "")


def cells_of(text: str) -> list[str]:
    """A line's cells, without the empty ones. Where spaces part them, `2M - 3` is still one."""
    text = re.sub(r"\*\*|`|\"|\\\\\s*$|\\hline", "", text).replace("│", "|")
    text = re.sub(r"\\boxed\s*\{((?:[^{}]|\{[^{}]*\})*)\}", r"\1", text)
    cells = []
    for piece in re.split(r"[\t,，;&|｜]", text):
        plain = re.sub(r"(?<=\S) ([-+]) (?=\S)", r"\1", normalize(piece))
        plain = (
            re.sub(r"(?<=[0-9}]) (?=M)|(?<=_) | (?=[_→])", "", plain) if "\\" in piece else plain
        )
        cells += plain.split()
    return cells


def is_rule(text: str) -> bool:
    return bool(_RULE.fullmatch(text))


def is_heading(text: str) -> bool:
    """Whether the line names columns: it has a right side, and two or more other names."""
    cells = cells_of(text)
    named = all(_role(cell) or re.fullmatch(r"[^\W\d][\w{}'^+-]*", cell) for cell in cells)
    return named and len(cells) > 2 and "rhs" in map(_role, cells)


def is_cost_row(text: str) -> bool:
    return [_role(cell) for cell in cells_of(text)[:1]] == ["costs"] and "=" not in text


def read_tableau(lines: list[Place], variables: tuple[str, ...], objective: str) -> WrittenTableau:
    """From the heading (or a `cj` row above it) to the last row."""
    numbers = tuple(line.line or 0 for line in lines)
    lines = [line for line in lines if not is_rule(line.text)]
    above = lines[:1] if len(lines) > 1 and is_cost_row(lines[0].text) else []
    heading, *body = lines[len(above) :]
    layout = _Layout(heading, variables, objective)
    if not body:
        raise InputError("this tableau has no rows", heading)
    rows = [layout.row(line) for line in [*above, *body]]
    rows[-1] = _objective_named_like_a_column(rows, layout.columns) or rows[-1]
    seen: set[str] = set()
    for row in rows:
        if row.role == "basic" and row.label in seen - {BLANK}:
            raise InputError(f"`{row.label}` labels two rows of this tableau", row.place)
        seen.add(row.label)
    units = [cell.unit for row in rows for cell in row.cells if cell and cell.unit]
    if units:
        rows = [replace(row, cells=with_unit(row.cells, min(units))) for row in rows]
    return WrittenTableau(layout.columns, tuple(rows), heading, numbers)


def _objective_named_like_a_column(
    rows: list[WrittenRow], columns: tuple[str, ...]
) -> WrittenRow | None:
    """Where a variable is called z too, a last row `z` that is not its basic row."""
    *others, last = rows
    if last.role != "basic" or _role(last.label) != "z" or last.label not in columns:
        return None
    own = last.cells[columns.index(last.label)]
    twice = any(row.label == last.label for row in others)
    return replace(last, role="z") if twice or (own and own.value != 1) else None


def _name(cell: str, place: Place) -> str:
    """A variable's name. The two parts of a free variable, x+ and x-, become x' and x''."""
    cell = re.sub(r"\^?\{?-\}?$", "''", re.sub(r"\^?\{?\+\}?$", "'", cell.strip("←→*")))
    if not re.fullmatch(r"[^\W\d][\w{}']*", cell):
        hint = "a tableau has a heading such as `x1 x2 x3 | b`, and a label before each row"
        raise InputError(f"`{cell}` is not the name of a variable", place, hint)
    return canonical(cell)


class _Layout:
    """What the heading says about the order of a row's cells."""

    def __init__(self, heading: Place, variables: tuple[str, ...], objective: str) -> None:
        cells = cells_of(heading.text)
        self.variables, self.objective = variables, objective
        roles = ["" if canonical(cell) in variables else _role(cell) for cell in cells]
        # Some books give the objective a column of its own, which is a unit column throughout.
        self.own_column = len(cells) > 2 and any(self._is_own_column(cell) for cell in cells[:2])
        roles = [role if role in _MARGINS else "" for role in roles]
        if self.own_column:
            roles[not self._is_own_column(cells[0])] = "basis"
        if cells[0] == "B" and roles.count("rhs") > 1:
            roles[0] = "basis"
        if "rhs" not in roles and cells.count("b") > 1:  # a variable is called b too
            roles[len(cells) - 1 - cells[::-1].index("b")] = "rhs"
        self.columns = tuple(_name(cell, heading) for cell, role in zip(cells, roles) if not role)
        if roles.count("rhs") > 1 or not self.columns:
            hint = "name the variables and then the right side: x1 x2 x3 | b"
            raise InputError("this is not the heading of a tableau", heading, hint)
        if len(set(self.columns)) < len(self.columns):
            raise InputError("two columns have the same name", heading)
        self.rhs_first = "rhs" in roles[: roles.index("")]
        self.costs, self.ratios = "basic-costs" in roles, "ratios" in roles

    def _is_own_column(self, cell: str) -> bool:
        return cell in ("z", "Z", self.objective) and cell not in self.variables

    def row(self, line: Place) -> WrittenRow:
        cells, cost, ratio = cells_of(line.text), None, None
        if not cells:
            raise InputError("this row is empty", line)
        if self.costs and len(cells) > 2 and not self._kind(cells[0]):
            at = int(canonical(cells[0]) in self.columns)  # c_B stands before the label, or after
            cost = self._number(cells.pop(at), line)
        label, *cells = cells
        role = self._kind(label) or "basic"
        n = len(self.columns)
        if self.own_column and cells[:1] != ["0" if role == "basic" else "1"]:
            raise InputError(
                "the objective's own column holds 1 in its row, and 0 in the others", line
            )
        cells = cells[self.own_column :]
        if self.ratios and len(cells) == n + 2:
            last = cells.pop()
            ratio = None if last in _DASHES else self._number(last, line)
        if role != "basic" and len(cells) == n:
            cells.append(BLANK)
        elif len(cells) != n + 1:
            message = f"this row has {len(cells)} entries after its label, but needs {n + 1}"
            raise InputError(message, line, f"{n} columns and the right side; write 0 for a zero")
        elif self.rhs_first:
            cells = [*cells[1:], cells[0]]
        if role == "basic" and label != BLANK:
            label = _name(label, line)
        values = tuple(self._number(cell, line) for cell in cells)
        if role == "basic" and any(isinstance(v.value, BigM) for v in values[:-1] if v):
            raise InputError("M can stand only in the objective row or on the right side", line)
        return WrittenRow(role, label, values, line, cost, ratio)

    def _kind(self, label: str) -> str:
        """The role of a row that is not a constraint's; empty for one that is."""
        if canonical(label) in (*self.columns, *self.variables):
            return ""
        role = "z" if label == self.objective else _role(label)
        return role if role in ("z", "sigma", "zj", "costs") else ""

    def _number(self, cell: str, line: Place) -> Written | None:
        if cell == BLANK:
            return None
        text = re.sub(r"^\[(.*)\]$", r"\1", cell).rstrip("*←↑")  # marks on a pivot
        try:
            tokens = tokenize(replace(line, text=text))
            written = read_number(tokens, line, self.variables) if tokens else None
        except InputError as error:
            raise InputError(f"`{cell}` is not a number", line, error.message) from None
        if written is None or not isinstance(written.value, Fraction | BigM):
            hint = "an entry is a fraction, a decimal, or the likes of 2M-3"
            raise InputError(f"`{cell}` is not a number", line, hint)
        return written

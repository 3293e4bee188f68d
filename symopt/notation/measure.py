"""How much room maths takes, in ems, and where a long formula may break.

These are estimates, shared by all formats so that they break and split alike.
"""

import re
from functools import lru_cache
from itertools import pairwise

from symopt.errors import columns
from symopt.notation import symbols
from symopt.notation.tree import (
    TOKEN,
    Atom,
    Fence,
    Grid,
    Node,
    Nodes,
    Quotient,
    Root,
    Script,
    Space,
    Styled,
    parse,
)

_WIDTHS = {"operator": 1.22, "relation": 1.36, "punctuation": 0.45, "large": 1.6}
_WIDTHS |= {"open": 0.42, "close": 0.42, "letter": 0.58, "plain": 0.75}
_RELATION = 2  # a line breaks at a wide space, a comma, a relation or a sign, in that order
_SIMPLE = re.compile(r"(-?)(?:([0-9.]+)|\\frac\{([0-9]+)\}\{([0-9]+)\})")


def text_width(text: str) -> float:
    return 0.5 * columns(text)


@lru_cache(maxsize=8192)
def size(latex: str) -> tuple[float, float]:
    """Width and height in display style."""
    if simple := _SIMPLE.fullmatch(latex):
        sign, whole, above, below = simple.groups("")
        digits = max(len(whole), len(above), len(below))
        return 0.78 * len(sign) + 0.5 * digits + (0.24 if above else 0), 2.1 if above else 1.0
    return _size(parse(latex))


def width(latex: str) -> float:
    return size(latex)[0]


def _size(nodes: Nodes | None) -> tuple[float, float]:
    sizes = [_node_size(node) for node in nodes or ()]
    return sum(w for w, _ in sizes), max((h for _, h in sizes), default=1.0)


def _node_size(node: Node) -> tuple[float, float]:
    match node:
        case Atom(text, kind):
            if text in "MWmw" and kind == "letter":
                return 0.95, 1.0
            gap = 0.25 if kind in ("function", "limit") else 0
            return _WIDTHS.get(kind) or text_width(text) + gap, 1.0
        case Space(em):
            return em, 1.0
        case Script(base, sub, sup, primes):
            w, h = _size(base)
            return w + 0.72 * max(_size(sub)[0], _size(sup)[0] + 0.4 * primes) + 0.05, h + 0.15
        case Quotient(above, below):
            (a, top), (b, bottom) = _size(above), _size(below)
            return max(a, b) + 0.24, top + bottom + 0.1
        case Root(body):
            w, h = _size(body)
            return w + 0.9, h + 0.2
        case Styled(style, body):
            w, h = _size(body)
            return w + (0.6 if style == "boxed" else 0), h
        case Fence(_, body):
            w, h = _size(body)
            return w + (1.6 if h > 1.5 else 0.9), h
        case Grid(_, rows):
            sizes = [[_size(cell) for cell in row] for row in rows]
            widths = [max(w for w, _ in column) + 0.9 for column in zip(*sizes)]
            return sum(widths) - 0.9, sum(max(h for _, h in row) + 0.4 for row in sizes)


def _joints(latex: str) -> list[tuple[int, int]]:
    """(position, rank) of each place outside all groups where a line may start; 0 is best."""
    joints, depth, brackets, previous, operand = [], 0, 0, "", False
    for match in TOKEN.finditer(latex):
        token = match[0]
        if token.isspace():
            continue
        kind = (symbols.SYMBOLS.get(token) or symbols.CHARACTERS.get(token) or ("", ""))[1]
        if depth == 0 and previous not in ("", "^", "_", "\\not", "\\right"):
            inside = 4 if brackets > 0 else 0
            if previous in ("\\quad", "\\qquad"):
                joints.append((match.start(), inside))
            elif kind == "relation" and operand:
                joints.append((match.start(), inside + _RELATION))
            elif previous in (",", ";") and token not in symbols.SPACES:
                joints.append((match.start(), inside + 1))
            elif kind == "operator" and operand:
                joints.append((match.start(), inside + 3))
        depth += (token in ("{", "\\left", "\\begin")) - (token in ("}", "\\right", "\\end"))
        if depth == 0 and previous != "\\right":
            brackets += (kind == "open") - (kind == "close")
        if token not in symbols.SPACES:
            operand = kind not in ("operator", "relation", "open", "punctuation")
        previous = token
    return joints


def at_relation(latex: str) -> tuple[str, str]:
    """The formula cut just before its first relation; all on the right if it has none."""
    cut = next((at for at, rank in _joints(latex) if rank == _RELATION), 0)
    return latex[:cut].strip(), latex[cut:].strip()


def broken(latex: str, room: float) -> list[str]:
    """The formula in lines no wider than `room`, as far as it has places to break."""
    if width(latex) <= room:
        return [latex]
    # A long tuple or sum in tall brackets can only break once they are ordinary ones.
    lines = _lines(latex, room)
    if max(map(width, lines)) > 1.25 * room:
        plain = re.sub(r"\\(?:left|right)(?![a-z])\s*\.?", "", latex)
        if max(map(width, other := _lines(plain, room))) < max(map(width, lines)):
            return other
    return lines


def _lines(latex: str, room: float) -> list[str]:
    joints = _joints(latex)

    def pieces(start: int, end: int) -> list[str]:
        inner = [(at, rank) for at, rank in joints if start < at < end]
        if not inner or width(latex[start:end]) <= room:
            return [latex[start:end]]
        best = min(rank for _, rank in inner)
        cuts = [start, *(at for at, rank in inner if rank == best), end]
        return [piece for a, b in pairwise(cuts) for piece in pieces(a, b)]

    lines, used = [""], 0.0
    for piece in pieces(0, len(latex)):
        if used > 3 and used + width(piece) > room:
            lines.append("")
            used = 0.0
        lines[-1] += piece
        used += width(piece)
    return [re.sub(r"(?:\\q?quad|\\[ ,;]|\s)+$", "", line) for line in lines]

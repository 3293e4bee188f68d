"""The error in a number, vector or matrix: its wrong components, and the likely cause."""

from collections.abc import Mapping, Sequence
from typing import Any

from symopt.marking.compare import agrees, all_agree, as_typed, flat, shaped
from symopt.marking.sheet import Fault, note
from symopt.read.work_values import Written
from symopt.steps import Reason


def wrong_components(written: Sequence[Written], expected: Any) -> list[int]:
    return [i for i, (w, v) in enumerate(zip(written, flat(expected))) if not agrees(w, v)]


def _positions(like: Any, wrong: Sequence[int]) -> tuple[str, ...]:
    """`2` in a vector and `1,2` in a matrix; nothing for a single number."""
    rows = shaped(flat(like), like)
    if len(flat(like)) == 1:
        return ()
    if (width := len(flat(rows[0]))) > 1:
        return tuple(f"{i // width + 1},{i % width + 1}" for i in wrong)
    return tuple(str(i + 1) for i in wrong)


def difference(
    written: Sequence[Written],
    expected: Any,
    *working: Reason,
    replays: Mapping[str, Any] | None = None,
    wrong: Sequence[int] | None = None,
) -> Fault:
    """`replays` holds what each usual mistake would have given; `working` gives the right value."""
    numbers = flat(expected)
    wrong = wrong_components(written, expected) if wrong is None else wrong
    causes = [kind for kind, value in (replays or {}).items() if all_agree(written, value)]
    if wrong and all(agrees(written[i], -numbers[i]) for i in wrong):
        causes.append("sign")
    found, expected = as_typed(written, expected), shaped(numbers, expected)
    notes = [note("wrote", found=found, expected=expected)]
    notes += [note(f"cause.{kind}") for kind in causes[:1]]
    kind = causes[0] if causes else "arithmetic"
    return Fault(kind, found, expected, (*notes, *working), _positions(expected, wrong))

"""The marks that the checkers give, line by line."""

from dataclasses import dataclass, field
from typing import Any

from symopt.errors import Place
from symopt.steps import Answer, Reason

RIGHT, FOLLOWS, UNDECIDED, LOST, WRONG = "right", "follows", "undecided", "lost", "wrong"
_WORST_LAST = (RIGHT, FOLLOWS, UNDECIDED, LOST, WRONG)


def note(sentence: str, /, **values: Any) -> Reason:
    """A sentence of `marking.toml`, with the numbers that go into it."""
    return Reason(f"marking.{sentence}", values)


@dataclass(frozen=True)
class Fault:
    """One independent error.

    `where` names the wrong components, or a tableau's columns (`b` is the right side).
    `notes` are the explanation; a hint shows only `kind` and `where`.
    """

    kind: str
    found: Any
    expected: Any
    notes: tuple[Reason, ...]
    where: tuple[str, ...] = ()


@dataclass(frozen=True)
class Verdict:
    """A `lost` line earns nothing, but is no new error: an earlier one has made it meaningless."""

    line: int
    mark: str
    fault: Fault | None = None


@dataclass
class Sheet:
    """The verdicts so far. `finished` says that the work has reached an answer."""

    verdicts: list[Verdict] = field(default_factory=list)
    finished: bool = False
    out_of_time: bool = False

    def give(self, place: Place, mark: str) -> None:
        self.verdicts.append(Verdict(place.line or 0, mark))

    def wrong(self, place: Place, fault: Fault) -> None:
        self.verdicts.append(Verdict(place.line or 0, WRONG, fault))

    def credit(self, place: Place, right: bool) -> None:
        """For a line that is `right`, or that follows from the student's own figures."""
        self.give(place, RIGHT if right or not self.slipped else FOLLOWS)

    @property
    def slipped(self) -> bool:
        return any(verdict.fault for verdict in self.verdicts)

    def faults(self) -> list[tuple[int, Fault]]:
        """Each error with its line, in order."""
        found = [(verdict.line, verdict.fault) for verdict in self.verdicts if verdict.fault]
        return sorted(found, key=lambda pair: pair[0])

    def marks(self) -> dict[int, str]:
        """The worst mark of each line."""
        ordered = sorted(self.verdicts, key=lambda verdict: _WORST_LAST.index(verdict.mark))
        return dict(sorted({verdict.line: verdict.mark for verdict in ordered}.items()))


@dataclass(frozen=True)
class Followed:
    """Where the student's own path leads.

    `answers` come from carrying on from it: exactly, and with the student's rounded figures.
    `reached` is the last point written, if the method does not end there.
    """

    answers: tuple[Answer, ...] = ()
    reached: tuple[Any, ...] | None = None

"""Give every variant its draws, so that no two variants are the same exam."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product

from symopt.errors import InputError
from symopt.exam.search import Search

Draws = tuple[int, ...]  # one for each question that varies


class _Ledger:
    """The exams that have been given out."""

    def __init__(self, searches: Sequence[Search], wanted: int) -> None:
        self.searches, self.wanted = searches, wanted
        self.taken: set[tuple[bytes, ...]] = set()

    def take(self, candidates: Iterable[Draws]) -> Draws | None:
        for draws in candidates:
            exam = tuple(s.verdicts[draw].fingerprint for s, draw in zip(self.searches, draws))
            if all(exam) and exam not in self.taken:
                self.taken.add(exam)
                return draws
        return None

    def exhausted(self) -> InputError:
        count, question = len(self.taken), self.searches[0].family.question
        found = "only 1 variant" if count == 1 else f"only {count} different variants"
        message = f"{found} can be drawn, not {self.wanted}"
        strict = [search for search in self.searches if search.rejects()]
        if strict:
            refusal = strict[0].refusal()
            if isinstance(refusal, InputError):
                return InputError(f"{message}; {refusal.message}", refusal.place, refusal.hint)
        return question.error(message, "vary", "widen the ranges of `vary`")


def numbered(searches: Sequence[Search], lists: Sequence[Sequence[int]], count: int) -> list[Draws]:
    """Variant k takes the k-th draw in each list: a question repeats only when it has run out."""
    ledger, unused = _Ledger(searches, count), product(*lists)
    exams = []
    for k in range(count):
        draws = ledger.take([tuple(found[k % len(found)] for found in lists)]) or ledger.take(
            unused
        )
        if draws is None:
            raise ledger.exhausted()
        exams.append(draws)
    return exams


def personal(
    searches: Sequence[Search],
    students: Sequence[str],
    seed_for: Callable[[Search, str], str],
    kept: Mapping[str, Draws],
) -> list[Draws]:
    """Each student's draws come from a seed of their own, so the rest of the list does not matter.

    Should two students draw the same exam, it stays with the one for whom it is `kept` from an
    earlier run, or else with the first on the list.
    """
    ledger = _Ledger(searches, len(students))
    exams: dict[str, Draws | None] = {}
    for search, column in zip(searches, zip(*kept.values())):
        search.judge(column)
    for student, draws in kept.items():
        exams[student] = ledger.take([draws])
    for student in students:
        count = 1
        while not exams.get(student):
            lists = [search.find([seed_for(search, student)], count)[0] for search in searches]
            exams[student] = ledger.take(product(*lists))
            if not exams[student] and all(len(found) < count for found in lists):
                raise ledger.exhausted()
            count *= 2
    return [exams[student] or () for student in students]

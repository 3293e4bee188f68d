"""Which of our columns each of the student's own names stands for."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

Assignment = dict[str, int]


def best_assignment(
    guesses: Iterable[tuple[Sequence[str], Sequence[int]]], misfit: Callable[[Assignment], int]
) -> Assignment:
    """The pairing that fits best, improved from each guess by swapping two columns at a time.

    A guess pairs names with columns in order; there may be more columns than names.
    """
    starts = [
        (misfit(dict(zip(names, columns))), names, list(columns)) for names, columns in guesses
    ]
    found: list[tuple[int, Assignment]] = []
    for least, names, columns in sorted(starts, key=lambda start: start[0]):
        improved = True
        while least and improved:
            improved = False
            for i, j in combinations(range(len(columns)), 2):
                if i >= len(names) or not least:
                    break
                trial = columns.copy()
                trial[i], trial[j] = trial[j], trial[i]
                if (cost := misfit(dict(zip(names, trial)))) < least:
                    least, columns, improved = cost, trial, True
        found.append((least, dict(zip(names, columns))))
        if least <= 1:  # a single slip: no other pairing will explain it better
            break
    return min(found, key=lambda result: result[0])[1]

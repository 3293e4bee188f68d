"""Which of our columns each of the student's own names stands for."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, permutations
from math import perm

Assignment = dict[str, int]

MOST_PAIRINGS = 120  # so few are all tried, where swapping has not found a good one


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
            return found[-1][1]
    if perm(len(columns), len(names)) <= MOST_PAIRINGS:
        every = (dict(zip(names, trial)) for trial in permutations(columns, len(names)))
        return min(every, key=misfit)
    return min(found, key=lambda result: result[0])[1]

"""Find draws that pass. The result depends on the seeds alone, not on how the work is shared."""

import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from symopt.errors import InputError, SymoptError, did_you_mean
from symopt.exam.family import Family, Verdict, judge_all
from symopt.exam.measures import MEASURES, STATUSES
from symopt.exam.pool import Pool

PATIENCE = 3000  # draws in a row that may fail
SECONDS = 20  # while none at all has passed
_JOB_SECONDS = 0.25  # a job is long enough to be worth sending, and short enough to share out


class TooSlow(InputError):
    """A draw ran out of time. Passing it over would make the variants depend on the machine."""


@dataclass
class _Stream:
    """One seed's walk through the draws."""

    draws: Iterator[int]
    wanted: int
    ahead: deque[int] = field(default_factory=deque)
    found: dict[bytes, int] = field(default_factory=dict)
    misses: int = 0

    def advance(self, verdicts: dict[int, Verdict]) -> bool:
        """Go on as far as the verdicts are known; False once there is no more to do."""
        while len(self.found) < self.wanted and self.misses < PATIENCE:
            if not self.look_ahead(1):
                return False
            if self.ahead[0] not in verdicts:
                return True
            draw = self.ahead.popleft()
            fingerprint = verdicts[draw].fingerprint
            self.misses += 1
            if fingerprint and fingerprint not in self.found:
                self.found[fingerprint], self.misses = draw, 0
        return False

    def look_ahead(self, count: int) -> list[int]:
        self.ahead.extend(islice(self.draws, max(0, count - len(self.ahead))))
        return list(islice(self.ahead, count))


class Search:
    """Remembers every verdict on one question, so that no draw is solved twice."""

    def __init__(self, family: Family, pool: Pool) -> None:
        self.family, self.pool = family, pool
        self.verdicts: dict[int, Verdict] = {}
        self._passed = 0
        self._seconds = 0.0

    def find(
        self, seeds: Sequence[str], count: int, report: Callable[[int, int], None] | None = None
    ) -> list[list[int]]:
        """For each seed its first `count` different draws that pass, or as many as there are."""
        streams = [_Stream(self.family.shuffled(seed), count) for seed in seeds]
        active = streams
        while active := [stream for stream in active if stream.advance(self.verdicts)]:
            if not self._passed and (self._seconds > SECONDS or len(self.verdicts) >= PATIENCE):
                raise self.refusal()
            if report:
                report(sum(len(stream.found) for stream in streams), count * len(streams))
            batch = self._job_size() * self.pool.width * 2 if self.verdicts else 1
            odds = (len(self.verdicts) + 1) // (self._passed + 1)
            wanted: dict[int, None] = {}
            for stream in active:
                needed = min((count - len(stream.found)) * odds, max(1, batch // len(active)))
                wanted.update(dict.fromkeys(stream.look_ahead(needed)))
                if len(wanted) >= batch + len(self.verdicts.keys() & wanted.keys()):
                    break
            self.judge(list(wanted))
        if not all(stream.found for stream in streams):
            raise self.refusal()
        return [list(stream.found.values()) for stream in streams]

    def _job_size(self) -> int:
        return max(1, min(100, int(_JOB_SECONDS * len(self.verdicts) / max(self._seconds, 1e-6))))

    def judge(self, draws: Sequence[int]) -> None:
        new = [draw for draw in draws if draw not in self.verdicts]
        size = max(1, min(self._job_size(), -(-len(new) // self.pool.width)))
        jobs = [new[i : i + size] for i in range(0, len(new), size)]
        started = time.monotonic()
        futures = self.pool.run(judge_all, ((self.family, job) for job in jobs))
        for job, future in zip(jobs, futures):
            for draw, verdict in zip(job, future.result()):
                if verdict.slow:
                    hint = "raise `time-limit`, or draw simpler numbers"
                    raise TooSlow("a draw ran out of time", self.family.question.place, hint)
                self.verdicts[draw] = verdict
                self._passed += bool(verdict.fingerprint)
        self._seconds += time.monotonic() - started

    def rejects(self) -> bool:
        return self._passed < len(self.verdicts)

    def refusal(self) -> SymoptError:
        """Why too few draws pass, naming first the requirement that rejects most."""
        family, verdicts = self.family, list(self.verdicts.values())
        errors = [verdict.error for verdict in verdicts if verdict.error]
        unmet = Counter(i for verdict in verdicts for i in verdict.unmet)
        if errors and len(errors) > max(unmet.values(), default=0):
            error = errors[0]
            alike = len({error.args[0] for error in errors}) == 1 and not self._passed
            if not isinstance(error, InputError) or alike:
                return error
            message = f"{len(errors)} of {len(verdicts)} draws cannot be used: {error.message}"
            return InputError(message, error.place, error.hint)
        ranked = [(family.requirements[i], n) for i, n in unmet.most_common()]
        worst = ranked[0][0]
        hint = "relax it, or widen the ranges of `vary`" if family.varied else ""
        index = family.requirements.index(worst)
        if all(index in verdict.inapplicable for verdict in verdicts if index in verdict.unmet):
            unknown = worst.names - {v.name for v in family.varied} - {*MEASURES, *STATUSES}
            hint = did_you_mean(min(unknown), [*MEASURES, *STATUSES]) if unknown else ""
            hint = hint or "no solution has it; `symopt solve --json` shows a method's facts"
        if not family.varied:
            return InputError(f"the problem does not meet `{worst.text}`", worst.place, hint)
        tally = ", ".join(f"`{requirement.text}` rejects {n}" for requirement, n in ranked)
        tried = "possible draws" if len(verdicts) == family.size else "draws"
        lead = "too few draws meet" if self._passed else "no draw meets"
        message = f"{lead} the requirements: of {len(verdicts)} {tried}, {tally}"
        return InputError(message, worst.place, hint)

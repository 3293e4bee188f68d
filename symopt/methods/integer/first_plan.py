"""A first basic plan for a transportation problem: north-west corner, least cost or Vogel."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from symopt.exact.big_m import Value
from symopt.methods.integer.balance import ZERO, Balanced, Flows, Spot, from_one
from symopt.methods.integer.plans import Line
from symopt.steps import Step, Steps, hidden

Penalties: TypeAlias = dict[Line, Value]


@dataclass(frozen=True)
class Allocation(Step):
    """`spot` gets the lesser of the `supply` and `demand` that are left, and closes `closed`.

    Vogel's method chose it in `line`, the one with the largest of the `penalties`.
    """

    spot: Spot
    supply: Fraction
    demand: Fraction
    closed: Line
    penalties: Penalties
    line: Line | None

    @property
    def amount(self) -> Fraction:
        return min(self.supply, self.demand)

    def as_data(self) -> dict[str, Any]:
        penalties = {f"{kind} {k + 1}": p for (kind, k), p in self.penalties.items()}
        record = {"step": "allocation", "cell": from_one([self.spot])[0], "amount": self.amount}
        return record | ({"penalties": penalties} if penalties else {})


@dataclass(frozen=True)
class FirstPlan(Step):
    rule: str
    cost: Value
    allocations: tuple[Allocation, ...] = hidden()
    table: Balanced = hidden()

    @property
    def flows(self) -> Flows:
        return {step.spot: step.amount for step in self.allocations}


def _penalty(costs: Iterable[Value]) -> Value:
    least, second, *_ = sorted(costs)
    return second - least


def _choose(
    table: Balanced, rule: str, rows: list[int], columns: list[int]
) -> tuple[Spot, Penalties, Line | None]:
    spots = [(i, j) for i in rows for j in columns]
    if rule == "northwest":
        return spots[0], {}, None
    if rule == "least-cost" or min(len(rows), len(columns)) == 1:
        return min(spots, key=table.cost), {}, None
    lines = {("row", i): [(i, j) for j in columns] for i in rows}
    lines |= {("column", j): [(i, j) for i in rows] for j in columns}
    penalties = {line: _penalty(map(table.cost, cells)) for line, cells in lines.items()}
    cheapest = {line: min(cells, key=table.cost) for line, cells in lines.items()}
    line = max(lines, key=lambda line: (penalties[line], -table.cost(cheapest[line])))
    return cheapest[line], penalties, line


def first_plan(table: Balanced, rule: str) -> Steps[FirstPlan]:
    """Each allocation closes one line only, so that there are m + n − 1 of them, zeros included."""
    supply, demand = dict(enumerate(table.supply)), dict(enumerate(table.demand))
    allocations = []
    while supply and demand:
        (i, j), penalties, line = _choose(table, rule, list(supply), list(demand))
        closes_row = supply[i] < demand[j] or (supply[i] == demand[j] and len(supply) > 1)
        closed = ("row", i) if closes_row else ("column", j)
        step = Allocation((i, j), supply[i], demand[j], closed, penalties, line)
        yield step
        allocations.append(step)
        supply[i] -= step.amount
        demand[j] -= step.amount
        del (supply if closes_row else demand)[closed[1]]
    cost = sum((table.cost(step.spot) * step.amount for step in allocations), ZERO)
    plan = FirstPlan(rule, cost, tuple(allocations), table)
    yield plan
    return plan

"""Time a knapsack and an assignment problem, each solved and certified."""

import random
import time

import symopt

TARGET = 1.0  # seconds


def knapsack(rng: random.Random, n: int) -> str:
    """Values close to the weights make the relaxation's bound weak, and the tree large."""
    weights = [rng.randint(10, 60) for _ in range(n)]
    value = " + ".join(f"{w + rng.randint(5, 15)}x{j}" for j, w in enumerate(weights, 1))
    load = " + ".join(f"{w}x{j}" for j, w in enumerate(weights, 1))
    return f"max {value}\n{load} <= {sum(weights) // 2}\nx binary"


def assignment(rng: random.Random, n: int) -> str:
    return f"method: hungarian\ncosts: {[[rng.randint(1, 99) for _ in range(n)] for _ in range(n)]}"


def seconds(text: str) -> float:
    start = time.process_time()
    assert symopt.solve(symopt.parse(text)).status == "optimal"
    return time.process_time() - start


def measure() -> list[tuple[str, str, str, bool]]:
    rng, rows = random.Random(0), []
    for work, make in (("Ten-item knapsack", knapsack), ("10×10 assignment", assignment)):
        worst = max(seconds(make(rng, 10)) for _ in range(10))
        rows.append((f"{work}, slowest of ten", f"{worst:.2f} s", "under 1 s", worst < TARGET))
    return rows


if __name__ == "__main__":
    for row in measure():
        print(*row, sep="\t")

"""How long `symopt check` takes, from a cold command to the marked script."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "docs" / "examples"
STUDENTS = 50


def seconds(*arguments: object) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "symopt", "check", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1, done.stderr  # each example holds one slip
    return time.perf_counter() - start


def measure() -> list[tuple[str, str, str, bool]]:
    problem, work = EXAMPLES / "production.opt", EXAMPLES / "production-work.txt"
    with tempfile.TemporaryDirectory() as folder:
        for number in range(STUDENTS):
            Path(folder, f"{number}.txt").write_bytes(work.read_bytes())
        runs = [
            ("Check three tableaux", seconds(problem, work), 1),
            (
                "Check two steps of descent",
                seconds(EXAMPLES / "descent.opt", EXAMPLES / "descent-work.txt"),
                3,
            ),
            (f"Check {STUDENTS} students' tableaux, with a PDF each", seconds(problem, folder), 20),
        ]
    return [(name, f"{took:.2f} s", f"{most} s", took < most) for name, took, most in runs]


if __name__ == "__main__":
    for row in measure():
        print(*row, sep="\t")

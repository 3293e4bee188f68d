"""Time the command on an MPS file of 75 rows and 100 columns: read, solved exactly, certified."""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

ROWS, COLUMNS = 75, 100
SECONDS, MEGABYTES = 5, 500
METHODS = ("simplex", "revised-simplex", "dual-simplex", "dual", "sensitivity")

# The command runs in a process of its own, which reports what it has used.
COMMAND = """
import resource, runpy, sys
try:
    runpy.run_module("symopt", run_name="__main__")
finally:
    used = resource.getrusage(resource.RUSAGE_SELF)
    megabytes = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(used.ru_utime + used.ru_stime, megabytes, file=sys.stderr)
"""


def model(rng: random.Random) -> str:
    """Sparse rows of all three kinds, with two decimals, built round a point that meets them."""
    point = [rng.randint(0, 9) for _ in range(COLUMNS)]
    a = [{j: rng.randint(-300, 999) for j in rng.sample(range(COLUMNS), 7)} for _ in range(ROWS)]
    a[0] = dict.fromkeys(range(COLUMNS), 100)  # this row keeps the problem bounded
    kinds = ["L", *rng.choices("LLGE", k=ROWS - 1)]
    lines = ["NAME", "ROWS", " N cost", *(f" {k} r{i}" for i, k in enumerate(kinds)), "COLUMNS"]
    for j in range(COLUMNS):
        lines.append(f" x{j + 1} cost {rng.randint(-999, 500) / 100}")
        lines += [f" x{j + 1} r{i} {row[j] / 100}" for i, row in enumerate(a) if j in row]
    lines.append("RHS")
    for i, (row, kind) in enumerate(zip(a, kinds)):
        spare = {"L": 1, "G": -1, "E": 0}[kind] * rng.randint(100, 2000)
        lines.append(f" b r{i} {(sum(v * point[j] for j, v in row.items()) + spare) / 100}")
    return "\n".join([*lines, "ENDATA", ""])


def measure() -> list[tuple[str, str, str, bool]]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.mps"
        path.write_text(model(random.Random(0)))
        for method in METHODS:
            command = [sys.executable, "-c", COMMAND, "solve", path, "--json", "--method", method]
            done = subprocess.run(command, capture_output=True, text=True, check=True)
            result = json.loads(done.stdout)
            assert result["status"] == "optimal" and result["verified"]
            seconds, megabytes = map(float, done.stderr.split())
            rows.append(
                (
                    f"{ROWS}×{COLUMNS} MPS file, `{method}`",
                    f"{seconds:.1f} s, {megabytes:.0f} MB",
                    f"under {SECONDS} s and {MEGABYTES} MB",
                    seconds < SECONDS and megabytes < MEGABYTES,
                )
            )
    return rows


if __name__ == "__main__":
    for row in measure():
        print(*row, sep="\t")

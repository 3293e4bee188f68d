"""A simulated student, who pivots in plain lists and shares no code with the marker."""

from fractions import Fraction

M = Fraction(10**9)  # stands in for the symbol; `entry` turns it back into one


def random_program(rng, kinds=("<=",)):
    n, m = rng.randint(2, 4), rng.randint(2, 3)
    sense = rng.choice(["max", "min"])
    c = [rng.choice([-1, 1, 1, 1]) * rng.randint(1, 9) for _ in range(n)]
    rows = [
        ([rng.randint(-1, 5) for _ in range(n)], rng.choice(kinds), rng.randint(0, 20))
        for _ in range(m)
    ]
    rows = [(a if sum(map(bool, a)) > 1 else [1] * n, kind, b) for a, kind, b in rows]
    return sense, c if sense == "max" else [-v for v in c], rows


def problem_text(sense, c, rows):
    def side(a):
        return " + ".join(f"({v})*x{j + 1}" for j, v in enumerate(a))

    lines = [f"{sense} {side(c)}", *(f"{side(a)} {kind} {b}" for a, kind, b in rows), "x >= 0"]
    return "\n".join(lines)


def entry(value, digits=None):
    m = (value / M).limit_denominator(10**4) if abs(value) > M / 10**4 else 0
    rest = value - m * M
    if m:
        return f"({m})M{'+' if rest >= 0 else '-'}{abs(rest)}"
    return f"{float(value):.{digits}f}" if digits else str(value)


class Student:
    """Writes tableaux along a random legal path. `slip` plants one error, and goes on from it."""

    def __init__(self, rng, sense, c, rows, way="two-phase", slip=None, digits=None):
        self.rng, self.sense, self.way, self.slip, self.digits = rng, sense, way, slip, digits
        self.n, self.lines, self.count, self.slip_line = len(c), [], 0, None
        self.label = rng.choice(["z", "sigma"])
        self.skips = 0 if slip is not None or digits else rng.choice([0, 0.4])
        if way == "dual":
            rows = [([-v for v in a], "<=", -b) if k == ">=" else (a, k, b) for a, k, b in rows]
        self._columns(rows)
        self.costs = {name: Fraction(v) for name, v in zip(self.names, c)}

    def _columns(self, rows):
        style = self.rng.choice(["x", "letters", "words"])
        self.names = [f"x{j + 1}" for j in range(self.n)]
        self.body = [dict(zip(self.names, map(Fraction, a)), b=Fraction(b)) for a, _, b in rows]
        self.basis, self.artificial = [], []
        words = self.rng.sample(["p", "q", "u", "v", "t", "h"], 6)
        for i, (_, kind, _) in enumerate(rows):
            for letter, sign in {"<=": [("s", 1)], ">=": [("e", -1), ("a", 1)], "=": [("a", 1)]}[
                kind
            ]:
                name = {"x": f"x{len(self.names) + 1}", "letters": f"{letter}{i + 1}"}.get(style)
                self.names.append(name or words.pop())
                for k, row in enumerate(self.body):
                    row[self.names[-1]] = Fraction(sign * (k == i))
                self.artificial += self.names[-1:] if letter == "a" else []
            self.basis.append(self.names[-1])

    def price(self, costs):
        self.cost_row = {
            name: sum(costs.get(v, 0) * row[name] for v, row in zip(self.basis, self.body))
            - costs.get(name, Fraction(0))
            for name in (*self.names, "b")
        }

    def write(self, label, always=False):
        self.count += 1
        if not always and self.rng.random() < self.skips:
            return
        rows = list(zip(self.basis, self.body))
        wrong = None
        if self.count == self.slip:
            wrong = self.rng.choice([*self.body, self.cost_row])
            column = self.rng.choice(
                [name for name in (*self.names, "b") if name not in self.basis]
            )
            # Beside c_j − z_j both z and −z are right, so a change of sign there is no slip.
            turned = 3 if column == "b" and label == "sigma" else -2 * wrong[column] or 3
            wrong[column] += self.rng.choice([1, -1, 2, Fraction(1, 2), turned])
        if self.digits:
            for row in (*self.body, self.cost_row):
                row.update({name: round(v, self.digits) for name, v in row.items()})
        columns = self.rng.sample(self.names, len(self.names))
        self.lines += ["tableau", " ".join(columns) + " | b"]
        for name, row in [*self.rng.sample(rows, len(rows)), (label, self.cost_row)]:
            sign = -1 if name == "sigma" else 1
            cells = [entry(sign * row[column], self.digits) for column in (*columns, "b")]
            self.lines.append(f"{name} {' '.join(cells[:-1])} | {cells[-1]}")
            self.slip_line = len(self.lines) if row is wrong else self.slip_line

    def pivot(self, r, name):
        unit = {k: v / self.body[r][name] for k, v in self.body[r].items()}
        for row in (*self.body, self.cost_row):
            factor = row[name]
            row.update({k: row[k] - factor * unit[k] for k in row})
        self.body[r], self.basis[r] = unit, name

    def primal(self, sense, label):
        for _ in range(12):
            sign = -1 if sense == "max" else 1
            self.write(label, always=not any(sign * self.cost_row[v] > 0 for v in self.names))
            improving = [v for v in self.names if sign * self.cost_row[v] > 0]
            if not improving:
                return "optimal"
            name = self.rng.choice(improving)
            ratios = {i: row["b"] / row[name] for i, row in enumerate(self.body) if row[name] > 0}
            if not ratios:
                return "unbounded"
            self.pivot(
                self.rng.choice([i for i in ratios if ratios[i] == min(ratios.values())]), name
            )
        return None

    def dual(self):
        for _ in range(12):
            self.write(self.label)
            negative = [i for i, row in enumerate(self.body) if row["b"] < 0]
            if not negative:
                return "optimal"
            row = self.body[r := self.rng.choice(negative)]
            ratios = {v: abs(self.cost_row[v] / row[v]) for v in self.names if row[v] < 0}
            if not ratios:
                return "infeasible"
            self.pivot(r, self.rng.choice([v for v in ratios if ratios[v] == min(ratios.values())]))
        return None

    def solve(self):
        if self.way == "dual":
            self.price(self.costs)
            return self.dual()
        if self.way == "two-phase" and self.artificial:
            self.price(dict.fromkeys(self.artificial, Fraction(1)))
            if self.primal("min", self.rng.choice(["w", self.label])) != "optimal":
                return None
            if set(self.artificial) & set(self.basis):
                return "infeasible" if self._artificial_left() and self.cost_row["b"] else None
            self.names = [name for name in self.names if name not in self.artificial]
            for row in self.body:
                for name in self.artificial:
                    del row[name]
        self.price(self.costs | dict.fromkeys(self.artificial, M if self.sense == "min" else -M))
        status = self.primal(self.sense, self.label)
        if self._artificial_left():
            return "infeasible" if status == "optimal" else None
        return status

    def _artificial_left(self):
        return any(row["b"] for v, row in zip(self.basis, self.body) if v in self.artificial)

    def work(self):
        status = self.solve()
        if status == "optimal":
            values = {name: row["b"] for name, row in zip(self.basis, self.body)}
            x = [entry(values.get(f"x{j + 1}", Fraction(0)), self.digits) for j in range(self.n)]
            self.lines.append(f"x = ({', '.join(x)})")
            if "M" not in (value := entry(self.cost_row["b"], self.digits)):
                self.lines.append(f"value = {value}")
        elif status:
            self.lines.append(f"status = {status}")
        return "\n".join(self.lines)

"""Problems and working that the marker's tests share. Lines are parted by ` ; `."""

import symopt

PLAN = "max z = 3x1 + 5x2 ; s.t. x1 <= 4 ; 2x2 <= 12 ; 3x1 + 2x2 <= 18 ; x1, x2 >= 0"
HEAD = "tableau ; x1 x2 x3 x4 x5 | b"
FIRST = f"{HEAD} ; x3 1 0 1 0 0 | 4 ; x4 0 2 0 1 0 | 12 ; x5 3 2 0 0 1 | 18 ; z -3 -5 0 0 0 | 0"
SECOND = f"{HEAD} ; x3 1 0 1 0 0 | 4 ; x2 0 1 0 1/2 0 | 6 ; x5 3 0 0 -1 1 | 6 ; z -3 0 0 5/2 0 | 30"
LAST = (
    f"{HEAD} ; x3 0 0 1 1/3 -1/3 | 2 ; x2 0 1 0 1/2 0 | 6 ; x1 1 0 0 -1/3 1/3 | 2"
    " ; z 0 0 0 3/2 1 | 36"
)
BOWL = "min 2x1^2 + x2^2 ; method: steepest-descent ; start: (1, 1) ; iterations: 2"


def checked(problem, *work, **keys):
    problem = symopt.parse(problem.replace(" ; ", "\n"))
    text = "\n".join(work).replace(" ; ", "\n")
    return symopt.check(problem, text, **{"time_limit": "none", **keys})


def errors(problem, *work, **keys):
    """(line, kind) of each error. Every line must be judged, and every message must print."""
    report = checked(problem, *work, **keys)
    assert report.status != "undecided"
    assert all(error.message for error in report.errors) and report.render(lang="zh")
    return [(error.line, error.kind) for error in report.errors]

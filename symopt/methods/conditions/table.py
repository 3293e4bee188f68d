"""The methods and keys of this family."""

from symopt.keys import Key
from symopt.methods.method import Method

TITLE = "Optimality conditions"

METHODS = (
    Method(
        "stationary",
        "Find and classify every stationary point, and decide whether an optimum is global.",
        "conditions.kkt:run_stationary",
        allows=("strict",),
    ),
    Method(
        "kkt",
        "Find every KKT point by cases, classify each, and prove the global optimum.",
        "conditions.kkt:run",
        allows=("strict",),
    ),
    Method(
        "point",
        "Test a point: active set, LICQ, KKT, Fritz John and the second-order conditions.",
        "conditions.point:run",
        allows=("strict", "parameter"),
        requires=("point",),
    ),
    Method(
        "direction",
        "Decide whether a direction at a point is a descent direction, feasible, or both.",
        "conditions.direction:run",
        allows=("strict",),
        requires=("point", "direction"),
    ),
)

KEYS: tuple[Key, ...] = ()

"""The history of a run."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cglab.inputs import Array
from cglab.nonlinear.safeguards import GuardedSearch
from cglab.nonlinear.steps import State

ROW_BYTES = 1000  # for the Python objects of one row


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """Entry k belongs to x_k, k = 0 ... nit. `alpha` and `trials` have one entry fewer."""

    x: Array  # x, g and p have no columns with trace="scalars"
    g: Array
    p: Array
    f: Array
    gradient_norm: Array  # the max norm, as in the stopping test
    cos_theta: Array  # -g^T p / (||g|| ||p||)
    descent_ratio: Array  # g^T p / ||g||^2
    restart: Array  # why p_k was reset to -g_k, or ""
    nfev: Array  # calls so far
    njev: Array
    alpha: Array  # x[k + 1] = x[k] + alpha[k] p[k]
    beta: Array  # p[k] = -g[k] + beta[k] p[k - 1]
    trials: list[Array]  # rows (alpha, h, slope) of the search along p[k]

    def __repr__(self) -> str:
        return f"Trace of {len(self.alpha)} steps: {', '.join(vars(self))}"


class Recorder:
    """Collects a `Trace`, in the caller's units. `keep` is the solver's argument `trace`."""

    def __init__(self, search: GuardedSearch, keep: bool | str) -> None:
        self.search, self.keep = search, keep
        self.rows: list[dict[str, Any]] = []
        self.nbytes = 0

    def add(self, state: State, moved: bool) -> None:
        """Record a state. If x has not moved, its new direction replaces the one recorded there."""
        if not self.keep:
            return
        if moved or not self.rows:
            calls, trials = self.search.objective, self.search.trials() if moved else np.empty(0)
            self.rows.append({"trials": trials, "nfev": calls.nfev, "njev": calls.njev})
            # Stacking the rows at the end copies x, g and p, so each counts twice.
            self.nbytes += ROW_BYTES + trials.nbytes + 6 * state.x.nbytes * (self.keep != "scalars")
        g_max, p_max = np.abs(state.g).max(), np.abs(state.p).max()
        g, p = state.g / g_max, state.p / p_max  # so that no product overflows
        self.rows[-1] |= state._asdict() | {
            "gradient_norm": g_max,
            "cos_theta": -(g @ p) / np.sqrt((g @ g) * (p @ p)),
            "descent_ratio": (g @ p) / (g @ g) * (p_max / g_max),
        }
        if self.keep == "scalars":
            self.rows[-1] |= dict.fromkeys("xgp", ())

    def trace(self) -> Trace | None:
        if not self.rows:
            return None
        columns: dict[str, Any] = {name: [row[name] for row in self.rows] for name in self.rows[0]}
        trials = columns.pop("trials")[1:]
        columns["alpha"] = columns["alpha"][1:]
        return Trace(trials=trials, **{name: np.array(c) for name, c in columns.items()})

"""CUTEst problems from S2MPJ, evaluated in bulk.

A CUTEst objective is a sum of groups. Each applies a function of one variable to a linear term plus
some elements, which are functions of a few unknowns. S2MPJ loops over them all in Python, and takes
about 0.1 s for 1,000 unknowns. Here its own formulas run on all the elements of one type at once.
`load` checks the outcome against S2MPJ's loop.
"""

import inspect
import re
import textwrap
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np
from optiprofiler.problem_libs.s2mpj.s2mpj_tools import _import_native_problem
from scipy import sparse

from cglab.functions import Problem
from cglab.inputs import Array

AGREEMENT = 1e-9  # the sums are taken in another order, so the last digits differ

# What turns the formula for one element into that for `m_` of them, along a new last axis.
REWRITES = {
    r"@staticmethod\n": "",
    r"(IV_|g_) = np\.zeros\((\w+)\)": r"\1 = np.zeros((\2, m_))",
    r"\.dot\(EV_\)": ".dot(EV_[:, 0])[0]",
    r"= max\(": "= np.maximum(",
    r"if (\w+[!=]=0):\n +(\w+) = (.*)": r"\2 = np.where(\1, \3, locals().get('\2', np.nan))",
}


def native(name: str, *size: int) -> Any:
    """Return S2MPJ's own object for a problem."""
    return getattr(_import_native_problem(name), name)(*size)


def load(source: Any) -> Problem:
    """Return a problem that agrees with `source` at its start and at a point nearby."""
    x0, both = source.x0.ravel(), Bulk(source)
    nearby = x0 * (1 + 0.01 * np.random.default_rng(0).normal(size=x0.size)) + 1e-6
    for x in (x0, nearby):
        for ours, theirs in zip(both(x), source.fgx(x), strict=True):
            if not np.abs(ours - np.ravel(theirs)).max() <= AGREEMENT * np.abs(theirs).max():
                raise ValueError(f"{source.name} in bulk disagrees with S2MPJ")
    return Problem(source.name, lambda x: both(x)[0], lambda x: both(x)[1], x0)


class Bulk:
    """x -> (f, gradient). The last answer is kept, since f and g are often asked for in turn."""

    def __init__(self, source: Any) -> None:
        source.getglobs()
        n, groups = source.n, range(len(source.objgrps))
        self.H = sparse.csr_array(getattr(source, "H", (n, n)))
        self.A = sparse.csr_array(getattr(source, "A", (len(groups), n)), copy=True)
        self.A.resize(len(groups), n)
        self.constants = np.array([np.ravel(_entry(source, "gconst", i, 0.0))[0] for i in groups])
        self.scales = np.array([_entry(source, "gscale", i, 1.0) or 1.0 for i in groups], float)

        types = [_entry(source, "grftype", i, "TRIVIAL") for i in groups]
        self.groups = [(i, _formula(source, name, i)) for name, i in _by_type(types)]
        types = list(getattr(source, "elftype", []))
        self.elements = [
            (i, _formula(source, name, i), np.array([source.elvar[j] for j in i], int).T)
            for name, i in _by_type(types)
        ]
        weights = sparse.dok_array((len(groups), len(types)))
        for i in groups:
            members = _entry(source, "grelt", i, [])
            for j, w in zip(members, _entry(source, "grelw", i, [1.0] * len(members)), strict=True):
                weights[i, int(j)] += w
        self.weights = weights.tocsr()
        self.At, self.weights_t = self.A.T.tocsr(), self.weights.T.tocsr()
        self.last: tuple[bytes, Any] = (b"", None)

    def __call__(self, x: Array) -> tuple[float, Array]:
        if self.last[0] != x.tobytes():
            with np.errstate(all="ignore"):
                self.last = x.tobytes(), self.evaluate(x)
        return self.last[1]

    def evaluate(self, x: Array) -> tuple[float, Array]:
        values, gradients = np.zeros(self.weights.shape[1]), []
        for i, formula, unknowns in self.elements:
            values[i], gradient = formula(x[unknowns][:, None])
            gradients.append(gradient)
        terms = self.A @ x - self.constants + self.weights @ values
        slopes = np.ones(len(terms))
        for i, formula in self.groups:
            terms[i], slopes[i] = formula(terms[i])
        slopes /= self.scales
        Hx, shares = self.H @ x, self.weights_t @ slopes
        g = Hx + self.At @ slopes
        for (i, _, unknowns), gradient in zip(self.elements, gradients, strict=True):
            g += np.bincount(unknowns.ravel(), (gradient * shares[i]).ravel(), len(x))
        return float((terms / self.scales).sum() + (x @ Hx / 2 if self.H.nnz else 0)), g


def _entry(source: Any, table: str, i: int, default: Any) -> Any:
    """S2MPJ leaves out whole tables, their ends, and single entries."""
    entries = getattr(source, table, ())
    return default if i >= len(entries) or entries[i] is None else entries[i]


def _by_type(types: list[Any]) -> list[tuple[str, Array]]:
    names = sorted(set(types) - {"TRIVIAL", None})
    return [(name, np.flatnonzero([kind == name for kind in types])) for name in names]


def _formula(source: Any, name: str, members: Array) -> Callable[[Array], Any]:
    """Return the function `name` of S2MPJ, made to work on all its `members` at once."""
    text = textwrap.dedent(inspect.getsource(getattr(source, name)))
    for pattern, replacement in REWRITES.items():
        text = re.sub(pattern, replacement, text)
    scope: dict[str, Any] = {"np": np, "m_": len(members), "to_scalar": lambda value: value}
    exec(text, scope)
    parameters = SimpleNamespace(**vars(source))
    for table in ("elpar", "grpar"):
        if f"self.{table}" in text:
            rows = [getattr(source, table)[i] for i in members]
            setattr(parameters, table, [np.array(rows, float).T])
    return lambda values: scope[name](parameters, 2, values, 0)

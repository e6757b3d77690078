"""Record a linear method step by step, with no safeguards."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from numbers import Rational
from typing import Any

import numpy as np

from cglab import exact, inputs
from cglab.inputs import Array
from cglab.linear._vectors import norm
from cglab.linear.methods import Step
from cglab.operators import Product, preconditioner_product, square_matrix


@dataclass(frozen=True)
class Trace:
    """A run of m steps. Row k of each array has the lecture's index k.

    `x` and `r` have m + 1 rows; `p`, `alpha` and `beta` have m, and beta[0] is 0.
    """

    x: Array
    r: Array
    p: Array
    alpha: Array
    beta: Array


class Recorder:
    """Collects steps, whose arrays it then owns, into a Trace of limited size."""

    def __init__(self, x0: Array, r0: Array) -> None:
        self.columns: list[list[Any]] = [[x0.copy()], [r0.astype(x0.dtype)], [], [], []]
        self.dtype, self.n, self.steps, self.bytes = x0.dtype, len(x0), 0, 0

    def append(self, step: Step) -> None:
        self.bytes += 3 * step.x.nbytes + 500  # 500 for Python's objects
        if self.dtype == object:
            digits = exact.require_short(step.x)
            self.bytes += 3 * self.n * (100 + digits)  # a Fraction takes about a byte a digit
        if self.bytes > inputs.MAX_TRACE_BYTES:
            raise ValueError(
                f"the trace would pass its limit of {inputs.MAX_TRACE_BYTES / 2**20:.0f} MiB, "
                f"which holds {self.steps} steps of this problem; take fewer steps, or use "
                "cglab.cg without trace=True and keep what you need in a callback"
            )
        self.steps += 1
        for column, value in zip(self.columns, step, strict=False):
            column.append(value)

    def trace(self) -> Trace:
        x, r, p, alpha, beta = (np.array(column, self.dtype) for column in self.columns)
        return Trace(x, r, p.reshape(-1, self.n), alpha, beta)


def run(
    method: Callable[..., Iterator[Step]],
    A: Any,
    b: Any,
    x0: Any = None,
    *,
    steps: int | None = None,
    rtol: float = 0.0,
    **options: Any,
) -> Trace:
    """Record `method(A, b, x0, **options)` for `steps` steps (n by default) or until it ends.

    A positive `rtol` also ends it once the method's own r has ||r|| <= rtol ||b||. The run is
    exact if A, b or x0 holds Fractions, in float32 if A and b are, and otherwise in float64.
    A need not be symmetric or definite: this is the place to watch a method fail.
    """
    if is_exact := any(_has_fraction(v) for v in (A, b, x0)):
        A = exact.fractions(A).view(exact.Matrix)
    checked = square_matrix(A)
    n = checked.shape[0]
    dtype = np.result_type(checked.dtype, inputs.vector(b, "b", n).dtype)

    def convert(v: Any, name: str) -> Array:
        floats = inputs.vector(v, name, n)
        return exact.fractions(v).reshape(-1) if is_exact else floats.astype(dtype)

    A, b = (A if is_exact else checked), convert(b, "b")
    if isinstance(A, Product):  # it may reuse its result, and Algorithm 1 keeps A p for a while
        A = Product(lambda v: (checked @ v).copy(), n, dtype)
    x0 = 0 * b if x0 is None else convert(x0, "x0")
    if options.get("p0") is not None:
        options["p0"] = convert(options["p0"], "p0")
    if "directions" in options:
        options["directions"] = (convert(p, "a direction") for p in options["directions"])
    if "solve" in options:
        product = preconditioner_product(options["solve"], n, dtype, "solve")
        options["solve"] = _exactly(product.function) if is_exact else product.__matmul__
    steps = n if steps is None else inputs.count(steps, "steps")
    tolerance = inputs.nonnegative(rtol, "rtol") * norm(b)

    r = A @ x0 - b
    recorder, underflow = Recorder(x0, r), 0 if is_exact else np.finfo(dtype).tiny ** 0.4
    try:
        for step in islice(method(A, b, x0, **options), steps):
            r = step.r.copy()
            recorder.append(step._replace(x=step.x.copy(), r=r, p=step.p.copy()))
            if rtol and norm(r) <= tolerance:
                break
    except ZeroDivisionError:
        if not (recorder.steps and abs(r).max() < underflow):  # else it converged long ago
            raise ValueError(
                f"step {recorder.steps} divides by p'Ap = 0: the direction is zero, or A is "
                "not positive definite"
            ) from None
    return recorder.trace()


def _exactly(solve: Callable[[Array], Array]) -> Callable[[Array], Array]:
    def checked(r: Array) -> Array:
        y = np.asarray(solve(r.copy()))
        if y.shape != r.shape or not all(isinstance(v, Rational) for v in y):
            raise TypeError(
                "in an exact run, solve must return a vector of fractions, as "
                "`lambda r: cglab.exact.solve(M, r)` does"
            )
        return y

    return checked


def _has_fraction(v: Any) -> bool:
    if isinstance(v, np.ndarray):
        return v.dtype == object and any(map(_has_fraction, v.flat))
    return any(map(_has_fraction, v)) if isinstance(v, list | tuple) else isinstance(v, Fraction)

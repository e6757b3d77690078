"""A matrix that counts its products, and the inner products of the vectors that come from it."""

from collections import Counter
from typing import Any, NoReturn

import numpy as np

from cglab.check._calling import fail
from cglab.inputs import Array

_INNER_PRODUCTS = (np.dot, np.vdot, np.inner, np.einsum)


def _plain(values: Any) -> list[Any]:
    return [v.view(np.ndarray) if isinstance(v, _Vector) else v for v in values]


class _Vector(np.ndarray):
    """An array that tallies its inner products and norms, as do the arrays computed from it.

    np.array(v) makes an ordinary array, so the tally can be too low but never too high.
    """

    tally: Counter[str]

    def __array_finalize__(self, parent: Any) -> None:
        self.tally = parent.tally if isinstance(parent, _Vector) else Counter()

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        targets = options.get("out")
        if targets:
            options["out"] = tuple(_plain(targets))
        result = getattr(ufunc, method)(*_plain(inputs), **options)
        sums = ufunc in (np.matmul, np.vecdot) or (ufunc is np.add and method == "reduce")
        if sums and np.size(result) == 1:
            self.tally["inner products"] += 1
        return targets[0] if targets else _tallied(result, self.tally)

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        if function is np.linalg.norm:
            self.tally["norms"] += 1
        elif function not in _INNER_PRODUCTS:
            return super().__array_function__(function, types, inputs, options)
        result = function(
            *_plain(inputs), **dict(zip(options, _plain(options.values()), strict=True))
        )
        if function in _INNER_PRODUCTS and np.size(result) == 1:
            self.tally["inner products"] += 1
        return _tallied(result, self.tally)

    def dot(self, other: Any) -> Any:  # type: ignore[override]
        return np.dot(self, other)

    def __repr__(self) -> str:
        return repr(self.view(np.ndarray))


def _tallied(result: Any, tally: Counter[str]) -> Any:
    if isinstance(result, np.ndarray):
        result = result.view(_Vector)
        result.tally = tally
    return result


class Counted:
    """Stands in for a matrix that can only be multiplied. `products` counts the vectors it meets.

    A product with the zero vector is free: SciPy's LinearOperator makes one to learn the dtype.
    """

    def __init__(self, matrix: Any, name: str = "A") -> None:
        self._matrix, self._name = matrix, name
        self.shape, self.dtype, self.ndim = matrix.shape, matrix.dtype, 2
        self._seen: list[Array] = []
        self._tally: Counter[str] = Counter()

    @property
    def products(self) -> int:
        """The number of products with a vector so far, those of the transpose included."""
        return sum(bool(v.any()) for v in self._seen)

    @property
    def T(self) -> "Counted":
        transpose = Counted(self._matrix.T, self._name)
        transpose._seen, transpose._tally = self._seen, self._tally
        return transpose

    def transpose(self) -> "Counted":
        return self.T

    def __len__(self) -> int:
        return self.shape[0]

    def __matmul__(self, v: Any) -> Array:
        v = np.asarray(v)
        self._seen += list(np.array(v.T, dtype=float).reshape(-1, len(v)))
        return _tallied(self._matrix @ v, self._tally)

    dot = matvec = __matmul__

    def __rmatmul__(self, v: Any) -> Array:
        return (self.T @ np.asarray(v).T).T

    rmatvec = __rmatmul__

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        return self.__array_function__(ufunc, (), inputs, options)

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        if function is np.shape:
            return self.shape
        if function is np.transpose:
            return self.T
        if function not in (np.dot, np.matmul):
            self._refuse()
        left, right = inputs[:2]
        product = self @ right if left is self else self.__rmatmul__(left)
        if (out := options.get("out")) is not None:
            (out[0] if isinstance(out, tuple) else out)[...] = product
        return product

    def _refuse(self, *args: Any, **options: Any) -> NoReturn:
        name = self._name
        fail(
            "Counting the work",
            f"here {name} has no entries to read, copy or combine: it can only multiply a vector.",
            f"Use it as `{name} @ v` or `{name}.T @ v`, and do not pass it to np.array. "
            "Brackets decide which product comes first.",
            sure=True,
        )

    __array__ = __getitem__ = __mul__ = __rmul__ = __neg__ = astype = copy = _refuse


def applied_to(A: Counted) -> list[Array]:
    """Return the vectors that A has multiplied."""
    return A._seen


def require_few(count: int, steps: int, each: int, what: str, slip: str) -> None:
    """Allow `each` per step, and that much twice more for starting and finishing."""
    if count > each * (steps + 2):
        broken = f"{steps} steps took {count} {what}, and {each} per step is enough."
        fail("Counting the work", broken, slip, sure=True)


def require_one_product(A: Counted, steps: int) -> None:
    """Allow one product with A per step."""
    slip = "Give the product a name and reuse it. The new residual can be had from the old one."
    require_few(A.products, steps, 1, "products with A", slip)


def require_two_inner_products(A: Counted, steps: int) -> None:
    """Allow two inner products per step, and a third for a stopping test."""
    count = A._tally["inner products"]
    if count < 2 * steps:  # so the norms stand in for inner products, and are not only a test
        count += A._tally["norms"]
    if count > 3 * (steps + 2):
        fail(
            "Counting the work",
            f"{steps} steps took {count} inner products. Two per step are enough, and a third is "
            "allowed for a stopping test.",
            "One number, r^T r, serves this step's beta, the next alpha and the next beta. Give it "
            "a name and keep it.",
            sure=True,
        )

"""Random choices that are the same on every machine, and the search for a problem that suits."""

import hashlib
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import count
from typing import Any, TypeVar

import numpy as np

from cglab import inputs
from cglab.inputs import Array

T = TypeVar("T")


class Unfit(Exception):
    """These numbers make a poor problem, so the search draws again."""


def require(condition: Any) -> None:
    if not condition:
        raise Unfit


class Dice:
    """Choices read from SHA-256, since the streams of `random` and NumPy may change."""

    def __init__(self, kind: str, seed: int) -> None:
        self.kind, self.seed = kind, inputs.count(seed, "seed")
        blocks = (hashlib.sha256(f"{kind} {self.seed} {i}".encode()).digest() for i in count())
        self._bytes = (byte for block in blocks for byte in block)

    def pick(self, options: Sequence[T]) -> T:
        return options[next(self._bytes) % len(options)]

    def between(self, low: int, high: int) -> int:
        return self.pick(range(low, high + 1))

    def some(self, options: Sequence[T], number: int) -> list[T]:
        """Pick without putting back."""
        left = list(options)
        return [left.pop(self.between(0, len(left) - 1)) for _ in range(number)]

    def vector(self, n: int, size: int) -> Array:
        """Whole numbers from -size to size, not all zero."""
        entries = [self.between(-size, size) for _ in range(n)]
        return np.array(entries) if any(entries) else self.vector(n, size)

    def matrix(self, n: int, size: int) -> Array:
        """An SPD matrix of whole numbers up to `size`, which couples all its unknowns."""
        while True:
            A = [[self.between(1, size) if i == j else 0 for j in range(n)] for i in range(n)]
            below = [(i, j) for i in range(n) for j in range(i)]
            for i, j in below:
                A[i][j] = A[j][i] = self.between(-(size // 2), size // 2)
            if sum(A[i][j] != 0 for i, j in below) >= n - 1 and definite(A):
                return np.array(A)

    def search(self, draw: Callable[..., T], *arguments: Any) -> T:
        """Return the first draw that suits. A change to what suits changes every seed's problem."""
        while True:
            try:
                return draw(self, *arguments)
            except (Unfit, ZeroDivisionError):
                continue


def definite(A: list[list[Any]]) -> bool:
    """Say whether every pivot of a symmetric matrix is positive."""
    while A and A[0][0] > 0:
        A = [[A[0][0] * row[j] - row[0] * A[0][j] for j in range(1, len(A))] for row in A[1:]]
    return not A


def exact(whole: Any) -> Array:
    """Turn whole numbers into fractions."""
    entries = [Fraction(int(entry)) for entry in np.ravel(whole)]
    return np.array(entries).reshape(np.shape(whole))

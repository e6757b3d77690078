"""Every kind of problem, by the name that addresses and exam papers use."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from cglab.practice import bounds, cholesky, descent, iterations
from cglab.practice.problem import Problem

#: The problems on the book's page. Exam papers avoid them.
PAGE_SEEDS = range(1, 51)


class Kind(NamedTuple):
    title: str
    make: Callable[[int], Problem]


KINDS = {
    "directions": Kind("Steps along given directions", iterations.directions),
    "gram_schmidt": Kind("Conjugate Gram-Schmidt", iterations.gram_schmidt),
    "cg2": Kind("CG with two unknowns", iterations.cg),
    "cg3": Kind("CG with three unknowns", partial(iterations.cg, n=3)),
    "eigenvalues": Kind("Steps needed, from the eigenvalues", bounds.eigenvalues),
    "kappa": Kind("Steps needed, from the condition number", bounds.kappa),
    "pcg": Kind("PCG with a diagonal preconditioner", iterations.pcg),
    "ic0": Kind("Incomplete Cholesky", cholesky.ic0),
    "wolfe": Kind("The Wolfe conditions", descent.wolfe),
    "fr_pr": Kind("A step of FR and of PR", descent.fr_pr),
}

"""Checkers for the homework. Each prints "Passed", or raises AssertionError with a hint.

A checker takes your function, runs it on problems of its own, and tests what the theory promises
of the results. Some take the name of a further `part` to test. `seed` chooses the problems.
"""

from cglab.check._betas import beta, new_beta
from cglab.check._counting import Counted
from cglab.check._directions import conjugate_directions, gram_schmidt
from cglab.check._factors import ichol, modified_ichol
from cglab.check._formulas import memoryless_bfgs, performance_profile, restart
from cglab.check._nonlinear import nonlinear_cg
from cglab.check._searches import strong_wolfe
from cglab.check._solvers import cg, least_squares, pcg
from cglab.check._spectra import right_hand_side, slow_spectrum, spectrum
from cglab.check._unaided import unaided

__all__ = [
    "Counted",
    "beta",
    "cg",
    "conjugate_directions",
    "gram_schmidt",
    "ichol",
    "least_squares",
    "memoryless_bfgs",
    "modified_ichol",
    "new_beta",
    "nonlinear_cg",
    "pcg",
    "performance_profile",
    "restart",
    "right_hand_side",
    "slow_spectrum",
    "spectrum",
    "strong_wolfe",
    "unaided",
]

"""Pencil problems that find the first wrong number, and concept questions.

A seed gives the same problem on every machine and in every release.
"""

from cglab.practice.bounds import eigenvalues, kappa
from cglab.practice.boxes import sheet
from cglab.practice.cholesky import ic0
from cglab.practice.concepts import questions, quiz
from cglab.practice.descent import fr_pr, wolfe
from cglab.practice.iterations import cg, directions, gram_schmidt, pcg

__all__ = [
    "cg",
    "directions",
    "eigenvalues",
    "fr_pr",
    "gram_schmidt",
    "ic0",
    "kappa",
    "pcg",
    "questions",
    "quiz",
    "sheet",
    "wolfe",
]

"""check.ichol and check.modified_ichol, on right and wrong solutions."""

import pytest
from check.zoo import cases, passes, refused, written

import cglab
from cglab import check

DENSE = """
def answer(A):
    A = A.toarray()
    K = np.tril(A)
    for k in range(len(A)):
        if K[k, k] <= 0: raise ValueError(f"Row {k} has a bad pivot")
        K[k, k] = np.sqrt(K[k, k])
        K[k + 1 :, k] /= K[k, k]
        below = k + 1 + np.flatnonzero(K[k + 1 :, k])
        for j in below:
            for i in below[below >= j]:
                update = K[i, k] * K[j, k]
                if A[i, j] != 0: K[i, j] -= update
                else: pass
    return K
"""
BY_ROWS = """
def answer(A):
    L = sparse.tril(A, format="lil")
    rows = [dict(zip(*row)) for row in zip(L.rows, L.data)]
    for i, row in enumerate(rows):
        for j in row:
            rest = row[j] - sum(row[k] * rows[j].get(k, 0) for k in row if k < j)
            if i == j and rest <= 0: raise ValueError(f"breakdown in row {i}: {rest}")
            row[j] = rest**0.5 if i == j else rest / rows[j][j]
        L.data[i] = list(row.values())
    return L
"""
MODIFIED = "else: pass => else: K[i, i] -= update; K[j, j] -= update"


@pytest.mark.parametrize(
    "edits",
    [
        [],
        ["return K => return sparse.csc_matrix(K)"],
        ["return K => return K.tolist()"],
        ["return K => return -K"],
    ],
)
def test_right_ichol(edits):
    passes(check.ichol, written(DENSE, *edits), "breakdown")


def test_sparse_ichol_passes_every_part():
    passes(check.ichol, written(BY_ROWS), "breakdown")
    check.ichol(written(BY_ROWS), "large")
    check.ichol(lambda A: cglab.ichol(A, shift=0).factor, "large")


def test_dense_ichol_is_too_large():
    with pytest.raises(AssertionError, match="as a dense matrix would"):
        check.ichol(written(DENSE), "large")


DIFFERS = "should agree with A's"


@cases(
    ("A[i, j] != 0 => True", "Row", "entry where A has none", "fill"),
    ("return K => return K.T", "The shape", "lower triangular", "transpose"),
    ("np.tril(A) => A.copy()", "The shape", "lower triangular", "above the diagonal"),
    ("np.sqrt(K[k, k]) => K[k, k]", "Row 0, column 0", DIFFERS, "square root"),
    ("/= K[k, k] => /= K[k, k] ** 2", "Row 1, column 0", DIFFERS, "before its square root"),
    ("/= K[k, k] => /= 1 && <= 0 => is None", "Row 1, column 0", DIFFERS, "not been divided"),
    ("below >= j => below > j", "Row 1, column 1", DIFFERS, "Nothing is subtracted"),
    ("-= update => += update", "Row 1, column 1", DIFFERS, "should be subtracted"),
    ("A[i, j] != 0 => i == j", "Row 2, column 1", DIFFERS, "share earlier columns"),
    (
        "A[i, j] != 0 => True && return K => return K * (A != 0)",
        *("Row", DIFFERS, "dropped afterwards"),
    ),
    ("return K => return K, K.T", "With a sparse", "shape of A", "K alone"),
    ("K[k, k] <= 0 => False", "With a positive", "should raise ValueError", "NaN", "breakdown"),
    ("Row {k} => Row {k + 1}", "With a positive", 'say "row 3"', "from 0", "breakdown"),
    ("ValueError => RuntimeError", "With a sparse", "not RuntimeError", "kind", "breakdown"),
)
def test_wrong_ichol(edits, expected):
    refused(check.ichol, written(DENSE, *edits), *expected)


def test_right_modified_ichol():
    passes(check.modified_ichol, written(DENSE, MODIFIED))


@cases(
    ("K[i, i] -= update; K[j, j] -= update => pass", "Row", "row sums", "plain IC(0)"),
    ("K[i, i] -= update;  => ", "Row", "row sums", "both rows"),
    ("; K[j, j] -= update => ", "Row", "row sums", "both rows"),
    ("i] -= update; K[j, j] -= => i] += update; K[j, j] +=", "Row", "row sums", "wrong sign"),
    ("np.sqrt(K[k, k]) => K[k, k]", "Row 0", "row sums", "square root"),
)
def test_wrong_modified_ichol(edits, expected):
    refused(check.modified_ichol, written(DENSE, MODIFIED, *edits), *expected)

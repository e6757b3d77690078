"""Right and wrong answers to the coding tasks of homework 1 to 4, for test_beginners.py."""

from check.zoo import Task

TASKS = {}
ONE_ARRAY, LEFT_OVER, COLUMN = "are one array", "left over", "Keep every vector 1-D"
MATRIX_STAR, VECTOR_STAR = "A matrix-vector product is written", "An inner product is written"

TASKS["conjugate_basis"] = Task(
    "gram_schmidt",
    ["", "dependent"],
    """
def answer(A, vectors):
    P = []
    for i in range(len(vectors)):
        v = vectors[i].copy()
        p = v.copy()
        for q in P:
            c = (v @ A @ q) / (q @ A @ q)
            p -= c * q
        if norm(p) > 1e-8 * norm(v):
            P.append(p)
    return P
""",
    right=[
        "(v @ A @ q) => np.dot(p, A.dot(q))",
        "(v @ A @ q) => np.sum(v * (A @ q))",
        "(v @ A @ q) => np.einsum('i,ij,j', v, A, q)",
        "for q in P: => for q in P + P: && (v @ A => (p @ A",
        "for q in P: => for q in reversed(P):",
        "append(p) => append(p / norm(p))",
        "append(p) => append(p / abs(p).max()) && return P => return np.vstack(P)",
        "norm(p) > 1e-8 * norm(v) => v.any() and norm(p) / norm(v) > 1e-4",
        "norm(p) > 1e-8 * norm(v) => np.linalg.matrix_rank(np.array([*P, v])) > len(P)",
        "v = vectors[i].copy() => v = vectors[i] / (norm(vectors[i]) or 1) && 1e-8 * norm(v) => "
        "1e-8",
    ],
    wrong={
        "p = v.copy() => p = v": ONE_ARRAY,
        "vectors[i].copy() => vectors[i] && p = v.copy() => p = v[:]": "makes no copy",
        "(v @ A @ q) => (v @ (A * q))": MATRIX_STAR,
        "(v @ A @ q) / (q @ A @ q) => (v * (A @ q)) / (q * (A @ q))": VECTOR_STAR,
        "p -= c * q => p = p.reshape(-1, 1) - c * q": COLUMN,
        "p -= c * q => p -= c @ q": "Print the shapes",
        "vectors[i].copy() => vectors[:, i].copy()": "Print the shapes",
        "len(vectors) => len(A)": "Indices run",
        "len(vectors) => vectors.shape": "A shape is a tuple",
        "len(vectors) => m && def answer => m = 3\ndef answer": LEFT_OVER,
        "    P = []\n =>  && def answer => P = []\ndef answer": LEFT_OVER,
        "P.append(p) => P = P.append(p)": "return None",
        "            p -= c * q =>         if P: p -= c * q": "latest direction only",
        "p -= c * q => p - c * q": "Nothing was taken out",
        "P.append(p) => P.append(v)": "Nothing was taken out",
        "c * q => c * v": "multiple of the earlier direction",
        "(q @ A @ q) => (v @ A @ v)": "denominator belongs to the earlier direction",
        " / (q @ A @ q) => ": "no denominator",
        "(v @ A @ q) / (q @ A @ q) => (q @ A @ q) / (v @ A @ q)": "upside down",
        "norm(p) > 1e-8 * norm(v) => (p != 0).any()": "seldom zero",
        "norm(p) > 1e-8 * norm(v) => not np.allclose(p, 0)": "the length that the vector had",
        "norm(p) > 1e-8 * norm(v) => norm(p) >= 1e-8 * norm(v)": "zero vector",
        "norm(p) > 1e-8 => abs(p) > 1e-8": "whole array",
        "1e-8 => 10 ^ -8": "A power is written **",
    },
)

TASKS["minimise_along"] = Task(
    "conjugate_directions",
    ["", "one product"],
    """
def answer(A, b, x0, directions):
    x = x0.copy()
    r = A @ x - b
    X = [x.copy()]
    for p in directions:
        Ap = A @ p
        alpha = -(r @ p) / (p @ Ap)
        x += alpha * p
        r += alpha * Ap
        X.append(x.copy())
    return X
""",
    right=[
        "A @ p => p.T @ A",
        "A @ p => np.matmul(A, p)",
        "A @ p => p.dot(A) && in directions => in directions + 0 * r",
        "-(r @ p) / (p @ Ap) => -float(np.inner(r, p)) / np.vdot(p, Ap)",
        "-(r @ p) => (b @ p - x @ Ap) && r += alpha * Ap => pass",
        "for p in directions: => for p, Ap in zip(directions, (A @ directions.T).T): && "
        "        Ap = A @ p\n => ",
        "        Ap = A @ p =>         p = p / norm(p); Ap = A @ p",
        "x.copy() => x.tolist()",
    ],
    wrong={
        "r += alpha * Ap => pass": "Update r",
        "r += alpha * Ap => r_new = r + alpha * Ap": "Update r",
        "r += alpha * Ap => r -= alpha * Ap": "update of r has the wrong sign",
        "r += alpha * Ap => r += Ap": "lost its alpha",
        "r += alpha * Ap => r += alpha * p": "needs A p",
        "x += alpha * p => r = A @ x - b && r += alpha * Ap => x += alpha * p": "Update r",
        "r += alpha * Ap => r = A @ x0 - b + alpha * Ap": "starts from r_0",
        "x0.copy() => x0": "makes no copy",
        "append(x.copy()) => append(x)": "Store copies",
        "append(x.copy()) => append(x[:])": "Store copies",
        "append(x.copy()) => append(x.copy)": "needs its brackets",
        "[x.copy()] => [x]": "Store copies",
        "X.append(x.copy()) => X += list(x)": "use append()",
        "X.append(x.copy()) => X = np.append(X, x)": "np.append",
        "        X.append =>     X.append": "range of the loop",
        "A @ p => A * p": MATRIX_STAR,
        "A @ x - b => A * x - b": MATRIX_STAR,
        "-(r @ p) / (p @ Ap) => -(r * p) / (p * Ap)": VECTOR_STAR,
        "A @ x - b => A @ x - b[:, None]": COLUMN,
        "in directions => in directions.T": "Print the shapes",
        "x += alpha * p => x += alpha(p)": "Is a * missing",
        "x0.copy() => x0.astype(int)": "dtype=float",
        "/ (p @ Ap) => / p @ Ap": "Brackets",
        "x += alpha * p => x += alpha * Ap": "along p, not along A p",
    },
)

#: What the tasks that return CG's iterates have in common. Each is written with r = b - Ax.
ANY_CG = {
    "append(x.copy()) => append(x)": "Store copies",
    "x0.copy() => x0": "makes no copy",
    "x0.copy() => x0.astype(np.float32)": "float32",
    "return X => return X, X": "several lists",
    "x += alpha * p => x_new = x + alpha * p": "Is x updated",
    "x += alpha * p => pass && X.append => x += alpha * p; X.append": "Move x before",
    "x += alpha * p => X.append(x.copy()) && X.append(x.copy())\n    return => "
    "x += alpha * p\n    return": "Is x updated before it is stored",
    "x += alpha * p => x += alpha @ p": "Print the shapes",
    "+ beta * p => - beta * p": "wrong sign",
    "+ beta * p => + beta * p.reshape(-1, 1)": COLUMN,
    "    X = [x.copy()] =>     X.append(x.copy()) && x0, steps => "
    "x0, steps, *, X=[]": "earlier run",
    "range(steps) => range(1, steps)": "range of the loop",
    "range(steps) => range(n) && def answer => n = 20\ndef answer": LEFT_OVER,
    "range(steps) => steps": "range(",
    "[x.copy()] => x.copy()": "Only a list has append",
}

TASKS["cg_preliminary"] = Task(
    "cg",
    ["", "true residual"],
    """
def answer(A, b, x0, steps):
    x = x0.copy()
    r = b - A @ x
    p = r.copy()
    X = [x.copy()]
    for k in range(steps):
        alpha = (r @ p) / (p @ (A @ p))
        x += alpha * p
        r = b - A @ x
        beta = -(r @ (A @ p)) / (p @ (A @ p))
        p = r + beta * p
        X.append(x.copy())
    return X
""",
    right=[
        "p @ (A @ p) => p.T @ A @ p && r @ (A @ p) => r.T @ A @ p",
        "A @ p => np.dot(A, p) && A @ x => A.dot(x)",
        "p @ (A @ p) => p.dot(A).dot(p)",
        "p = r.copy() => p = r",
        "X = [x.copy()] => X = np.zeros((steps + 1, len(A))); X[0] = x && "
        "X.append(x.copy()) => X[k + 1] = x",
        "x = x0.copy() => x = np.array(x0, dtype=float).reshape(-1, 1); b = b.reshape(-1, 1) && "
        "(r @ => (r.T @ && (p @ => (p.T @",
        "        alpha = =>         if np.allclose(r, 0): break\n        alpha =",
    ],
    wrong=ANY_CG
    | {
        "        r = b - A @ x\n =>  && x += alpha * p => "
        "r = b - A @ x; x += alpha * p": "Update r",
        "        r = b - A @ x =>         r = b - A @ x0": "Update r",
        "        r = b - A @ x =>         r = A @ x - b": "wrong sign",
        "        r = b - A @ x =>         r -= alpha * (A @ p)": "afresh",
        "p = r.copy() => p = r && r = b - A @ x\n        beta => r[:] = b - A @ x\n        beta": (
            ONE_ARRAY
        ),
        "beta = -( => beta = (": "wrong sign",
        "A @ p => A * p": MATRIX_STAR,
        "p @ (A @ p) => p.T * A * p": MATRIX_STAR,
        "(r @ p) => (r.T * p)": VECTOR_STAR,
        "/ (p @ (A @ p))\n        x => / p @ A @ p\n        x": "Brackets",
        "(A, b, x0 => (A, x0, b": "order of the arguments",
    },
)

PRACTICAL = """
def answer(A, b, x0, steps):
    x = x0.copy()
    r = b - A @ x
    p = r.copy()
    rr = r @ r
    X = [x.copy()]
    for k in range(steps):
        if rr == 0: break
        Ap = A @ p
        alpha = rr / (p @ Ap)
        x += alpha * p
        r -= alpha * Ap
        new = r @ r
        beta = new / rr
        p = r + beta * p
        rr = new
        X.append(x.copy())
    return X
"""
OPERATOR = (
    "    x = x0.copy() =>     from scipy.sparse import linalg; WRAP; x = x0.copy() && WRAP => "
)

TASKS["cg_practical"] = Task(
    "cg",
    ["", "practical", "early finish"],
    PRACTICAL,
    right=[
        "rr == 0 => not r.any()",
        "rr == 0 => np.all(r == 0)",
        "rr == 0 => np.count_nonzero(r) == 0",
        "rr == 0 => r @ r == 0",
        "rr == 0 => norm(r) <= 1e-14 * norm(b)",
        "rr == 0 => norm(r) == 0 && rr = new => rr = new; done = norm(r) == 0",
        "rr == 0 => np.array_equal(r, np.zeros_like(r))",
        "r @ r => norm(r) ** 2 && rr == 0 => norm(r) == 0",
        "r @ r => (r**2).sum() && p @ Ap => sum(p * Ap)",
        "r @ r => r.dot(r) && p @ Ap => np.einsum('i,i->', p, Ap)",
        "r @ r => float(r.T @ r) && A @ p => p @ A",
        "p = r + beta * p => p *= beta; p += r",
        "p = r + beta * p => np.add(r, beta * p, out=p)",
        "Ap = A @ p => Ap = np.empty(len(b)); np.matmul(A, p, out=Ap)",
        "p = r.copy() => p = r && r -= alpha * Ap => r = r - alpha * Ap",
        "A @ x => (A @ x if x.any() else 0)",
        "return X => print(X, rr); return np.stack(X)",
        OPERATOR + "A = linalg.aslinearoperator(A)",
        OPERATOR + "A = linalg.LinearOperator(A.shape, A.dot) && "
        "return X => assert np.isfinite(A @ x).all(); return X",
    ],
    wrong=ANY_CG
    | {
        "p = r.copy() => p = r": ONE_ARRAY,
        "p = r.copy() => p = r[:]": ONE_ARRAY,
        "p = r.copy() => p = r && x += alpha * p => pass && new = => "
        "x += alpha * p; new =": ONE_ARRAY,
        "r -= alpha => old = r\n        r -= alpha && new / rr => new / (old @ old)": ONE_ARRAY,
        "r = b - A @ x => r = b; r -= A @ x": "makes no copy",
        "rr = new => pass": "still the one from the first step",
        "rr = new => pass && beta = new => rr = new; beta = new": "overwritten",
        "r -= alpha * Ap => pass && rr = new => rr = new; r -= alpha * Ap": "Update r",
        "new = r @ r => pass && r -= alpha => new = r @ r; r -= alpha": "Beta is 1",
        "        Ap = A @ p\n =>  && rr = r @ r => rr = r @ r; Ap = A @ p": "first step's",
        # The same, where rounding happens to leave the denominator exactly zero.
        "        Ap = A @ p\n =>  && rr = r @ r => rr = r @ r; Ap = A @ p && "
        "(p @ Ap) => (p @ Ap * (len(X) == 1))": "first step's",
        "x += alpha * p => x += alpha * r": "move along p",
        "A @ p => A * p": MATRIX_STAR,
        "A @ x => A * x": MATRIX_STAR,
        "r @ r => r * r": VECTOR_STAR,
        "(p @ Ap) => (p * Ap)": VECTOR_STAR,
        "r @ r => norm(r) ^ 2": "A power is written **",
        "r @ r => norm(r)": "norm's square",
        "b - A @ x => b.reshape(-1, 1) - A @ x": COLUMN,
        "X = [x.copy()] => X = np.zeros((steps + 1, len(b)), int); X[0] = x && "
        "X.append(x.copy()) => X[k + 1] = x": "dtype=float",
        "rr == 0 => r == 0": "whole array",
        "rr == 0 => (r == 0).any()": "every entry of r is zero",
        "rr == 0 => r.all() == 0": "every entry of r is zero",
        "rr == 0 => r.sum() == 0": "every entry of r is zero",
        "rr == 0 => r.max() == 0": "every entry of r is zero",
        "rr == 0 => (r < 1e-12).all()": "every entry of r is zero",
        "rr == 0 => np.allclose(r, 0)": "no tolerance",
        "rr == 0 => rr is None": "0/0",
        "rr == 0: break => rr == 0: return": "every path",
        "alpha = rr => alpha = (r @ r) && new / rr => new / (old @ old) && "
        "r -= alpha * Ap => old, r = r, r - alpha * Ap": "Give it a name",
        "r @ r => np.dot(r, r) && alpha = rr => alpha = r.dot(r) && "
        "rr = new => rr = np.sum(r * r)": "Give it a name",
        "r @ r => norm(r) ** 2 && alpha = rr => alpha = norm(r) ** 2 && "
        "rr = new => rr = norm(r) ** 2": "Give it a name",
    },
)

TASKS["cg_reorthogonalised"] = Task(
    "cg",
    ["", "rounding"],
    PRACTICAL.replace("    for k", "    R = [r.copy()]\n    for k").replace(
        "        new =",
        "        for q in R: r -= (q @ r) / (q @ q) * q\n        R.append(r.copy())\n        new =",
    ),
    right=[
        "for q in R: => for q in R + R:",
        "for q in R: => for q in R[::-1]:",
        "for q in R: r -= (q @ r) / (q @ q) * q => Q = np.linalg.qr(np.array(R).T)[0]; "
        "r -= Q @ (Q.T @ r)",
        "for q in R: r -= (q @ r) / (q @ q) * q => "
        "Q = np.array(R); r -= (Q @ r / (Q**2).sum(1)) @ Q",
        "r -= alpha * Ap => r = b - A @ x",
    ],
    wrong={
        "append(r.copy()) => append(r)": ONE_ARRAY,
        "[r.copy()] => [r]": ONE_ARRAY,
        "p = r.copy() => p = r": ONE_ARRAY,
        "R = [r.copy()] => R = []": "r_0 included",
        "R.append(r.copy()) => pass": "all the earlier ones",
        "for q in R: r -= => for q in R: clean = r -": "all the earlier ones",
        "r -= (q => r += (q": "subtract",
        " / (q @ q) => ": "squared length",
        "/ (q @ q) => / norm(q)": "squared length",
        "(q @ r) => (q * r)": VECTOR_STAR,
        "if rr == 0: break => pass": "0/0",
        "(q @ r) / (q @ q) => (q @ A @ r) / (q @ A @ q)": "r has been altered",
    },
    unnamed=[
        "R.append(r.copy()) => pass && for q in => R.append(r.copy())\n        for q in",
    ],
)

TASKS["cg_least_squares"] = Task(
    "least_squares",
    ["", "two products"],
    PRACTICAL.replace("A, b,", "B, c,")
    .replace("b - A @ x", "B.T @ (c - B @ x)")
    .replace("A @ p", "B.T @ (B @ p)"),
    right=[
        "B.T @ (c - B @ x) => B.T @ c - B.T @ (B @ x)",
        "Ap = B.T @ (B @ p) => Bp = B.dot(p); Ap = np.dot(B.transpose(), Bp) && p @ Ap => Bp @ Bp",
        "B.T @ (B @ p) => np.transpose(B) @ (p @ B.T)",
        OPERATOR + "A = linalg.LinearOperator((len(x0),) * 2, lambda v: B.T @ (B @ v)) && "
        "B.T @ (c - B @ x) => B.T @ c - A @ x && B.T @ (B @ p) => A @ p",
        OPERATOR + "B = linalg.aslinearoperator(B)",
    ],
    wrong=ANY_CG
    | {
        "p = r.copy() => p = r": ONE_ARRAY,
        "(c - B => (b - B && def answer => b = np.ones(400)\ndef answer": LEFT_OVER,
        "B.T @ (B @ p) => A @ p && def answer => A = sparse.eye(400)\ndef answer": LEFT_OVER,
        "B.T @ (B @ p) => B.T * (B @ p)": MATRIX_STAR,
        "B.T @ (B @ p) => B @ (B.T @ p)": "Print the shapes",
        "B.T @ (B @ p) => B @ p": "Print the shapes",
        "B.T @ (B @ p) => B.T() @ (B @ p)": "called as a function",
        "B.T @ (B @ p) => B.transpose @ (B @ p)": "Call it, with brackets",
        "B.T @ (B @ p) => (B.T @ B) @ p": "Brackets",
        "B.T @ (c - B @ x) => B.T @ c": "only if x0 = 0",
        "B.T @ (c - B @ x) => B.T @ (B @ x - c)": "wrong sign",
    },
)

TASKS["design_spectrum"] = Task(
    "spectrum",
    [""],
    """
def answer(n, steps, kappa):
    values = np.ones(n)
    values[:steps] = np.linspace(1, kappa, steps)
    return values
""",
    right=[
        "np.ones(n) => np.full(n, kappa)",
        "np.linspace(1, kappa, steps) => np.logspace(0, np.log10(kappa), steps)",
        "np.linspace(1, kappa, steps) => np.linspace(1, kappa**0.5, steps) ** 2",
        "np.linspace(1, kappa, steps) => [*range(1, steps), kappa]",
        "return values => return sorted(values, reverse=True)",
    ],
    wrong={
        "np.ones(n) => np.full(n, 1)": "dtype=float",
        "np.ones(n) => np.zeros(n)": "none may lie outside",
        "np.ones(n) => np.linspace(1, kappa, n)": "how many different",
        "kappa, steps)\n => kappa, steps, endpoint=False)\n": "Both ends",
        "np.linspace(1, kappa, steps) => np.logspace(1, kappa, steps)": "exponents",
        "np.linspace(1, kappa, steps) => np.linspace(1, steps, kappa)": "must be an integer",
        "return values => return np.repeat(values[:steps], n / steps)": "does not divide n",
        "return values => return values[:steps] * n": "repeats included",
        "return values => return values.sort()": "return",
        "np.ones(n) => np.ones(n, 1)": "A shape is one argument",
    },
)

TASKS["design_rhs"] = Task(
    "right_hand_side",
    [""],
    """
def answer(A, steps):
    values, V = np.linalg.eigh(A)
    b, taken = np.zeros(len(A)), []
    for i, value in enumerate(values):
        if len(taken) < steps and not np.isclose(value, taken).any():
            b += V[:, i]
            taken.append(value)
    return b
""",
    right=[
        "b += V[:, i] => b += (i + 1) * V.T[i]",
        "return b => return (b / norm(b))[:, None]",
        "eigh(A) => eigh(-A)",
        "return b => return sum(V[:, np.isclose(values, v)].sum(axis=1) for v in taken)",
    ],
    wrong={
        "V[:, i] => V[i]": "as columns",
        "not np.isclose(value, taken).any() => value not in taken": "differ slightly",
        "np.isclose(value, taken) => np.isclose(value, taken, atol=0.01)": "1% of their size",
        "np.isclose(value, taken) => np.isclose(value, taken, rtol=0.05)": "1% of their size",
        "b += V => b = V": "how many you take",
        "np.zeros(len(A)) => np.array([0] * len(A))": "dtype=float",
        "np.zeros(len(A)) => np.zeros((len(A), 1)) && b += V => b = b + V": COLUMN,
        "return b => return V[:, :steps].sum(axis=0)": "axis=1",
        "values, V = np.linalg.eigh(A) => values, V = np.linalg.eigh(A); values = values[::-1]": (
            "Eigenvectors of one eigenvalue count once"
        ),
    },
    unnamed=["values, V = => V, values ="],
)

TASKS["slow_spectrum"] = Task(
    "slow_spectrum",
    [""],
    """
def answer(steps, kappa):
    t = np.cos(np.pi * np.arange(steps + 1) / steps)
    return (kappa + 1) / 2 + (kappa - 1) / 2 * t
""",
    right=[
        "np.pi * np.arange(steps + 1) / steps => np.linspace(np.pi, 0, steps + 1)",
        "np.cos(np.pi * np.arange(steps + 1) / steps) => "
        "np.polynomial.chebyshev.chebpts2(steps + 1)",
        "(kappa + 1) / 2 + (kappa - 1) / 2 * t => np.interp(t, [-1, 1], [1, kappa]).tolist()",
    ],
    wrong={
        "arange(steps + 1) => arange(steps)": "leaves out its end",
        "/ steps) => / (steps + 1))": "Both ends",
        "np.pi => 180": "Both ends",
        "(kappa + 1) / 2 => kappa + 1 / 2": "Both ends",
        "np.pi * np.arange(steps + 1) / steps => "
        "np.pi * (np.arange(steps + 1) + 0.5) / (steps + 1)": ("Both ends"),
        "np.arange(steps + 1) / steps => (np.arange(steps + 1) // steps)": "largest in size",
        "    return =>     t = list(t)\n    return": "list is not a vector",
        "np.cos => __import__('math').cos": "math",
    },
)

TASKS["pcg"] = Task(
    "pcg",
    ["", "one product"],
    """
def answer(A, b, x0, steps, solve):
    x = x0.copy()
    r = b - A @ x
    y = solve(r)
    p = y.copy()
    ry = r @ y
    X = [x.copy()]
    for k in range(steps):
        Ap = A @ p
        alpha = ry / (p @ Ap)
        x += alpha * p
        r -= alpha * Ap
        y = solve(r)
        new = r @ y
        beta = new / ry
        p = y + beta * p
        ry = new
        X.append(x.copy())
    return X
""",
    right=[
        "p = y.copy() => p = y",
        "alpha = ry => alpha = (r @ p)",
        "p = y + beta * p => p *= beta; p += y",
        "y = solve(r) => y = -solve(-r)",
        "y = solve(r) => y = np.asarray(solve(list(r)))",
        OPERATOR + "M, A = (linalg.LinearOperator(A.shape, f) for f in (solve, A.dot)) && "
        "solve(r) => M @ r && return X => M @ (A @ x); return X",
    ],
    wrong={edits: words for edits, words in ANY_CG.items() if "X=[]" not in edits}
    | {
        "        y = solve(r) =>         y[:] = solve(r) && p = y.copy() => p = y": ONE_ARRAY,
        "r -= alpha * Ap\n        y = solve(r) => y = solve(r); r -= alpha * Ap": "out of date",
        "ry = new => pass": "still the one from the first step",
        "new / ry => ry / new": "upside down",
        "new = r @ y => new = r @ r": "beta is wrong",
        "        y = solve(r) =>         y = solve(y)": "Is solve given r",
        "r -= alpha * Ap => r -= alpha * solve(Ap)": "line that updates r",
        "p = y + beta => p = r + beta": "not been preconditioned",
        "r @ y => r * y": VECTOR_STAR,
        "A @ p => A * p": MATRIX_STAR,
        "solve(r) => solve @ r": "Call it, with brackets",
        "solve(r) => solve(A, r)": "number of arguments",
        "solve(r) => np.linalg.solve(M, r)": "Check the spelling",
        "solve(r) => np.linalg.solve(A, r)": "jumps to the solution",
    },
)

CHOLESKY = """
def answer(A):
    columns = [{} for _ in range(A.shape[0])]
    for (i, j), value in sparse.tril(A).todok().items(): columns[int(j)][int(i)] = value
    for k, column in enumerate(columns):
        if column[k] <= 0: raise ValueError(f"bad pivot in row {k}")
        root = np.sqrt(column[k])
        for i in column:
            column[i] /= root
        below = [i for i in column if i > k]
        for j in below:
            for i in below:
                update = column[i] * column[j]
                if i in columns[j]:
                    columns[j][i] -= update
    entries = [(v, i, j) for j, column in enumerate(columns) for i, v in column.items()]
    values, i, j = zip(*entries)
    return sparse.csr_array((values, (i, j)))
"""
ANY_CHOLESKY = {
    "/= root => /= np.sqrt(column[k])": "pivot changes",
    "A.shape[0] => len(A)": "A.shape[0]",
    "[{} for _ in range(A.shape[0])] => [{}] * A.shape[0]": "one object",
    "columns[j][i] -= => columns[i][j] -=": "order of the indices",
    "np.sqrt(column[k]) => column[k] ^ 0.5": "A power is written **",
    "np.sqrt(column[k]) => column[k] ** 1 / 2": "square root",
    "(i, j))) => (j, i)))": "transpose",
    "(i, j))) => (i, j))).tocsr": "Call it, with brackets",
    "sparse.tril => np.tril": "does not take a sparse matrix",
    "= value\n => = value\n    A.data[:] = 0\n": "makes no copy",
}

TASKS["incomplete_cholesky"] = Task(
    "ichol",
    ["", "breakdown"],
    CHOLESKY,
    right=[
        "column[k] <= 0 => not column[k] > 1e-14",
        'f"bad pivot in row {k}" => f"Row: {k}, pivot {column[k]}"',
        "ValueError => np.linalg.LinAlgError",
        "sparse.csr_array => sparse.coo_matrix",
        "(i, j))) => (i, j))).toarray()",
    ],
    wrong=ANY_CHOLESKY
    | {
        "if i in columns[j]: => if i >= j:": "Test with `in` first",
        "-= update => = A[i, j] - update": "only the latest",
        "np.sqrt(column[k]) => np.sqrt(A[k, k])": "updated pivot",
        "column[i] * column[j] => column[i] ** 2": "sum over earlier columns",
        'f"bad pivot in row {k}" => "bad pivot in row " + k': "f-string",
        "row {k} => row 3": "whichever it is",
        'f"bad => "bad': "an f stands before",
        "row {k} => row {k + 1}": "count rows from 0",
        "column[k] <= 0 => column[k] < 0": "Zero is not positive",
        "column[k] <= 0 => A[k, k] <= 0": "after the earlier columns",
        "raise ValueError => return ValueError": "raise",
        "raise ValueError => print": "raise",
    },
    unnamed=["if i > k] => if i >= k]"],
)

TASKS["modified_cholesky"] = Task(
    "modified_ichol",
    [""],
    CHOLESKY.replace(
        "    entries =",
        "                elif i > j:\n"
        "                    columns[i][i] -= update; columns[j][j] -= update\n    entries =",
    ),
    right=[
        "elif i > j: => elif j not in columns[i]: && ; columns[j][j] -= update => ",
        "(i, j))) => (i, j))).toarray()",
    ],
    wrong=ANY_CHOLESKY
    | {
        "elif i > j: => else:": "twice",
        "elif i > j: => elif j not in columns[i]:": "twice",
        "; columns[j][j] -= update => ": "both rows",
        "columns[i][i] -= update; columns[j][j] -= => columns[i][i] += update; columns[j][j] +=": (
            "wrong sign"
        ),
    },
    unnamed=["if i > k] => if i >= k]"],
)

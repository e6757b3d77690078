"""Call a student's function, and turn a crash or a malformed result into advice."""

import contextlib
import functools
import inspect
import io
import itertools
import numbers
import traceback
import tracemalloc
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NoReturn, ParamSpec, TypeVar

import numpy as np
from scipy import sparse

from cglab.check._crashes import SHAPES, UNKNOWN, advice
from cglab.check._keyboard import unread
from cglab.check._watching import Watcher
from cglab.inputs import Array
from cglab.language import print, translate

Function = Callable[..., Any]
_P = ParamSpec("_P")
_T = TypeVar("_T")


class Hint(AssertionError):
    """What is wrong, in words for the student. If it is `sure`, no other cause is looked for."""

    def __init__(self, finding: str, slip: str, sure: bool = False) -> None:
        super().__init__(finding, slip, sure)
        self.finding, self.slip, self.sure = finding, slip, sure

    def __str__(self) -> str:
        return f"{self.finding}\nHint: {self.slip}"

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of the frames, which are the checker's own."""
        return [f"AssertionError: {translate(str(self))}"]


def fail(where: str, broken: str, slip: str, *, sure: bool = False) -> NoReturn:
    """Say where it first went wrong, what should have held there, and what to look at."""
    raise Hint(f"{where}: {broken}", slip, sure)


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """For further runs that only word a hint: they print nothing, and may fail."""
    with contextlib.suppress(Exception), contextlib.redirect_stdout(io.StringIO()):
        yield


def _seen_in_the_code(check: Function, args: Any, kwargs: Any) -> str:
    """Run a failed check again, and return the slip that the failing call shows, if any."""
    again = inspect.signature(check).bind(*args, **kwargs)
    function, *others = again.args
    watcher = Watcher(function)

    @functools.wraps(function)
    def watched(*arguments: Any) -> Any:
        with watcher.one_call():
            return drained(function(*arguments))

    with quietly():
        check(watched, *others, **again.kwargs)
    return watcher.slip


def checker(check: Callable[_P, str]) -> Callable[_P, None]:
    """Print the sentence that `check` returns, or raise its hint as a plain AssertionError."""

    @functools.wraps(check)
    def run(*args: _P.args, **kwargs: _P.kwargs) -> None:
        __tracebackhide__ = True
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")  # a NaN gets a hint of its own
            try:
                passed = check(*args, **kwargs)
            except Hint as hint:
                if stale := unread.get(getattr(args[0], "__name__", "") if args else ""):
                    hint.slip = f"{stale} What was checked is an older version."
                elif not hint.sure and (seen := _seen_in_the_code(check, args, kwargs)):
                    known = hint.slip != UNKNOWN
                    hint.slip = f"{seen}\nIf that is not the cause: {hint.slip}" if known else seen
                error = AssertionError(translate(str(hint)))
                vars(error)["_render_traceback_"] = hint._render_traceback_
                raise error from None
        print(f"Passed: {passed}")

    return run


def choose(part: str, *parts: str) -> None:
    """Refuse a part that this checker does not have."""
    if part not in parts:
        raise ValueError(f"part must be one of {', '.join(map(repr, parts))}, not {part!r}")


def close(value: Any, wanted: Any, tolerance: float = 1e-6) -> bool:
    """Do two numbers, or two vectors, agree to this relative tolerance?"""
    return bool(np.linalg.norm(value - wanted) <= tolerance * np.linalg.norm(wanted))


def likely(value: Any, slips: Iterable[tuple[Any, str]], otherwise: str = UNKNOWN) -> str:
    """Return the words for the first known slip that would have produced `value`."""
    return next((words for result, words in slips if close(value, result)), otherwise)


def _require_function(function: Any, names: list[str]) -> None:
    if not callable(function):
        fail(
            "Before the start",
            f"the checker needs a function, and was given {type(function).__name__}.",
            "Pass its name with no brackets after it, and do not reuse that name for a variable.",
            sure=True,
        )
    try:
        given = list(inspect.signature(function).bind(*names).arguments)
    except TypeError:
        given = []
    except ValueError:  # a built-in with no signature
        return
    if not given or (given != names and sorted(given) == sorted(names)):
        signature = f"({', '.join(names)})"
        fail(
            "Before the start",
            f"the function must take the arguments {signature}.",
            "Keep the def line as the task gives it, with the order of the arguments.",
            sure=True,
        )


def _crashed(error: BaseException, function: Function, where: str) -> NoReturn:
    code = getattr(inspect.unwrap(function), "__code__", None)
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if code and frame.filename == code.co_filename]
    line = (own[-1].line or "") if own else ""
    broken = f"your code raised {type(error).__name__}: {error}"
    if line:
        broken = f"your code raised {type(error).__name__} in the line `{line}`: {error}"
    fail(where, broken, advice(error, line), sure=isinstance(error, MemoryError | RecursionError))


def drained(result: Any) -> Any:
    """Turn a generator into a list, even if it is endless or yields one array again and again."""
    if not isinstance(result, Iterator):
        return result
    return [v.copy() if isinstance(v, np.ndarray) else v for v in itertools.islice(result, 5000)]


def _differs(mine: Any, original: Any) -> bool:
    if sparse.issparse(original):
        return mine.shape != original.shape or (mine != original).nnz > 0
    return not np.array_equal(mine, original, equal_nan=True)


def call(
    function: Function,
    where: str,
    convert: Callable[[Any], _T],
    expected: type[Exception] | tuple[()] = (),
    /,
    **arguments: Any,
) -> _T:
    """Return convert(function(*arguments)). The function gets copies, and must not change them.

    An exception of the `expected` type goes through to the caller.
    """
    _require_function(function, list(arguments))
    arrays = {k: v for k, v in arguments.items() if isinstance(v, np.ndarray) or sparse.issparse(v)}
    given = arguments | {name: value.copy() for name, value in arrays.items()}
    try:
        result = drained(function(*given.values()))
    except Hint:
        raise
    except KeyboardInterrupt:
        print(f"{where}: stopped while your code was running.\nHint: Does every loop end?")
        raise
    except NotImplementedError:
        fail(
            "Before the start",
            "the function is not written yet.",
            "Replace `raise NotImplementedError()` with your code, and run that cell again.",
            sure=True,
        )
    except expected:
        raise
    except (Exception, SystemExit) as error:
        if isinstance(expected, type) and not isinstance(error, TypeError | NameError):
            broken = f"the error should be {expected.__name__}, not {type(error).__name__}."
            fail(where, broken, "Raise that kind of error yourself, before another can happen.")
        _crashed(error, function, where)
    if result is None:
        fail(where, "the function returned nothing.", "Does every path end with a return?")
    for name, original in arrays.items():
        if _differs(given[name], original):
            fail(
                where,
                f"the function changed its argument `{name}`, which belongs to the caller.",
                f"`v = {name}` makes no copy, so `v += ...` or `v[i] = ...` changes `{name}` too.",
                sure=True,
            )
    return convert(result)


def floats(value: Any, where: str, wanted: str) -> Array:
    """Return an array of floats, or say that `wanted` was expected."""
    try:
        if not np.iscomplexobj(value) and not isinstance(value, str):
            return np.array(value, dtype=float)
    except (TypeError, ValueError):
        pass
    slip = "Return that alone: real numbers, with every vector of one shape."
    if isinstance(value, Exception):
        slip = "An error is not returned: raise it."
    elif callable(value):
        slip = "That is a function, not its result. Call it, with brackets."
    elif isinstance(value, str) and value in ("True", "False"):
        slip = "Write True and False without quotes."
    elif isinstance(value, list) and any(callable(item) for item in value):
        slip = "The list holds a function, not its result. x.copy() needs its brackets."
    elif isinstance(value, list) and value and np.isscalar(value[-1]):
        slip = "The list holds single numbers too. `+=` adds a vector's entries: use append()."
    fail(where, f"the result should be {wanted}, but this {type(value).__name__} is not.", slip)


def finite(value: Any, where: str, name: str) -> None:
    """Refuse NaN and infinity."""
    if not np.isfinite(value).all():
        fail(
            where,
            f"{name} is not finite: it holds NaN or infinity.",
            "Look for a division by zero, or the square root of a negative number.",
        )


def number(value: Any, where: str) -> float:
    """Return one finite number."""
    array = floats(value, where, "one number")
    if array.size != 1:
        slip = "Return that number alone." if isinstance(value, tuple) else SHAPES
        fail(where, f"the result should be one number, but has shape {array.shape}.", slip)
    finite(array, where, "the result")
    return array.item()


def vector(value: Any, where: str, n: int | None = None, slip: str = "") -> Array:
    """Return a finite 1-D array, of length n if that is given. `slip` explains another length."""
    wanted = "a vector" if n is None else f"a vector of length {n}"
    array = floats(value, where, wanted)
    if array.squeeze().ndim > 1 or array.size != (n or max(array.size, 1)):
        broken = f"the result should be {wanted}, but has shape {array.shape}."
        fail(where, broken, f"{slip} {SHAPES}".strip())
    finite(array, where, "the result")
    return array.ravel()


def rows(value: Any, where: str, n: int, what: str) -> Array:
    """Return a list of vectors of length n as the rows of an array."""
    array = floats(value, where, f"a list of {what}")
    if array.shape == (0,) or (array.ndim == 3 and array.shape[1:] in ((n, 1), (1, n))):
        array = array.reshape(-1, n)
    if array.ndim != 2 or array.shape[1] != n:
        slip = SHAPES
        if array.shape == (n,):
            slip = (
                f"That is a single vector. Collect all the {what} in a list, and return the list."
            )
        elif array.ndim == 3 and isinstance(value, tuple):
            slip = f"That is several lists. Return the list of {what} alone."
        elif array.ndim == 1 and not len(array) % n:
            slip = f"The {what} are joined end to end, as by np.append. Use a list's append()."
        elif array.ndim == 2 and len(array) == n:
            slip = f"The {what} seem to be the columns. Each should be a row, or an item of a list."
        fail(where, f"the result has shape {array.shape}, and is not {what} of length {n}.", slip)
    return array


def iterates(
    value: Any,
    where: str,
    x0: Array,
    steps: int,
    least: int | None = None,
    stopped: Callable[[Array], str] | None = None,
) -> Array:
    """Return x_0, ..., x_steps as rows. A run may stop early once it has made `least` steps.

    `stopped(x)` may know why a run has ended too soon, at x.
    """
    X = rows(value, where, len(x0), "iterates")
    in_place = (
        "`x += ...` changes x in place, so the list holds one array many times. Store copies."
    )
    if len(X) > 1 and (X[0] == X).all() and not close(X[0], x0):
        fail(where, "all the iterates are the same vector, and it is not x0.", in_place)
    # Only a run that may finish early has a reason to repeat its first step's result.
    repeats = (
        isinstance(value, list | tuple) and len(X) > 2 and np.may_share_memory(value[1], value[-1])
    )
    if (
        repeats
        and least is None
        and np.isfinite(X).all()
        and (X[1] == X[-1]).all()
        and not close(X[1], x0)
    ):
        fail(where, "all the iterates after x0 are the same vector.", in_place)
    if not len(X) or not close(X[0], x0, 1e-12):
        finite(X[:1], "Step 1", "the first iterate")
        slip = "Put x0 in the list before the loop; if you update x in place, put in a copy."
        if len(X) and not X[0].any():
            slip = "The run starts from zero. Start it from the x0 that is passed in."
            if abs(x0).max() < 1:
                slip += " An array of integers would store it as zero: use dtype=float."
        elif len(X) and close(X[0], x0):
            slip = "It has lost digits. Do not round it, or store it as float32."
        elif len(X) and close(X[0], np.trunc(x0)):
            slip = "An array of integers cuts off what is stored in it. Make it with dtype=float."
        fail("Before step 1", "the first iterate should be x0 itself.", slip)
    if not (steps if least is None else least) < len(X) <= steps + 1:
        slip = "Check the range of the loop, and that each step adds one iterate to the list."
        if len(X) < steps:
            slip = (
                "Check the range of the loop, that append stands inside it and return after it, "
                "and any test that stops it."
            )
        cause = stopped(X[-1]) if stopped and len(X) <= steps else ""
        broken = f"there should be {steps + 1} iterates, counting x0, but there are {len(X)}."
        fail(where, broken, f"{cause} {slip}".lstrip())
    return X


def peak_memory(work: Callable[[], _T]) -> tuple[_T, int]:
    """Return work(), and the most bytes that it held at once."""
    tracing = tracemalloc.is_tracing()
    tracemalloc.start()
    tracemalloc.reset_peak()
    before = tracemalloc.get_traced_memory()[0]
    try:
        return work(), tracemalloc.get_traced_memory()[1] - before
    finally:
        if not tracing:
            tracemalloc.stop()


def generator(seed: int) -> np.random.Generator:
    """Return the source of a checker's problems."""
    if not isinstance(seed, numbers.Integral) or seed < 0:
        raise ValueError(f"seed must be a whole number from 0 up, not {seed!r}")
    return np.random.default_rng(seed)

"""Read Matrix Market files as people save them, and refuse what could be misread.

SciPy's reader takes 4.5D+01 for 4.5, cuts a number at a decimal comma and doubles the entries of a
symmetric file that lists both triangles, all without a word. Hence this one. It takes the
entries in blocks: NumPy's strict `loadtxt` parses each, and one that it refuses is read by line.
"""

import io
import math
from array import array
from collections.abc import Iterator
from typing import TextIO

import numpy as np
from scipy import sparse

from cglab.inputs import Array, require_finite
from cglab.matrix_market import _archives

MAX_ENTRIES = 10_000_000  # also the most rows, and the most columns
_MAX_LINE = 100_000  # the format allows 1024 characters
_MAX_IDLE = 1_000_000  # comments and blank lines, beyond one for each line of data
_MIRROR = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}
_SPELLINGS = str.maketrans("dD\N{MINUS SIGN}", "ee-")


def read(stream: io.BufferedReader, sum_duplicates: bool) -> Array | sparse.csr_array:
    with io.TextIOWrapper(stream, _encoding(stream.peek(_archives.HEAD)), "replace") as text:
        lines = Lines(text)
        layout, mirror = _banner(lines)
        shape, count = _size(lines, layout, mirror)
        values, indices = _entries(lines, count, shape if layout == "coordinate" else ())
    if layout == "array":
        return _dense(values, shape, mirror)
    A = _sparse(values, indices, shape, sum_duplicates)
    del values, indices
    A = _mirrored(A, mirror) if mirror else A
    A.eliminate_zeros()
    return A


def require_few(shape: tuple[int, ...], count: int) -> None:
    if max(*shape, count) > MAX_ENTRIES:
        raise ValueError(
            f"the matrix is {' by '.join(f'{side:,}' for side in shape)} with {count:,} entries; "
            f"the limit is {MAX_ENTRIES:,} rows, columns or entries"
        )


def _encoding(head: bytes) -> str:
    for wide in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if head.decode(wide, "replace").lstrip("\ufeff \t\r\n").startswith("%"):
            return wide
    return "utf-8"  # a byte in some other code page can only matter in a number, and is refused


class Lines:
    """Hands out the text, and keeps count of it for the limits and for the messages."""

    def __init__(self, text: TextIO) -> None:
        self.text = text
        self.size = self.number = self.used = 0  # characters, lines, and lines with words

    def block(self, size: int) -> str:
        """Return about `size` characters, and the rest of the line. It is empty at the end."""
        block = self.text.read(size) + self.text.readline(_MAX_LINE + 1)
        self.size += len(block)
        _archives.require_small(self.size)
        return block

    def words(self, block: str) -> Iterator[list[str]]:
        """Yield the words of each line that has any. Only the banner may start with %."""
        for line in block.removesuffix("\n").split("\n"):
            self.number += 1
            if len(line) > _MAX_LINE:
                raise ValueError(f"line {self.number} is over {_MAX_LINE:,} characters long")
            if not self.used:
                line = line.lstrip("\ufeff")
            elif "%" in line or "\x1a" in line:  # a comment, or the end-of-file mark of DOS
                line = line.partition("%")[0].replace("\x1a", "")
            if words := line.split():
                self.used += 1
                yield words
            elif self.number - 2 * self.used > _MAX_IDLE:
                raise ValueError(f"the file has over {_MAX_IDLE:,} comments and blank lines")

    def next_words(self) -> list[str]:
        while line := self.block(0):
            for words in self.words(line):
                return words
        return []


def _banner(lines: Lines) -> tuple[str, int]:
    """Return the layout, and the factor that takes A[i, j] to A[j, i] (0 if there is none)."""
    words = lines.next_words()
    match " ".join(words).lower().lstrip("%").split():
        case ["matrixmarket", "matrix", _, "pattern", _]:
            raise ValueError("this is a `pattern` file: it has positions but no values")
        case ["matrixmarket", "matrix", _, "complex", _]:
            raise ValueError("the matrix is complex, and cglab works with real numbers only")
        case [
            "matrixmarket",
            "matrix",
            "coordinate" | "array" as layout,
            "real" | "double" | "integer" | "unsigned-integer",
            symmetry,
        ] if symmetry in _MIRROR:
            return layout, _MIRROR[symmetry]
    found = f"it starts with {' '.join(words)[:80]!r}" if words else "it is empty"
    raise ValueError(
        "the file must start with a banner such as "
        f"'%%MatrixMarket matrix coordinate real symmetric', but {found}"
    )


def _size(lines: Lines, layout: str, mirror: int) -> tuple[tuple[int, int], int]:
    """Return the shape and the number of entries that follow."""
    words, number = lines.next_words(), lines.number
    if not words:
        raise ValueError("the file is truncated: it has no size line")
    names = ["rows", "columns", "entries"][: 3 if layout == "coordinate" else 2]
    sizes = [_number(word, number) for word in words]
    if len(sizes) != len(names) or not all(v >= 0 and v.is_integer() for v in sizes):
        raise ValueError(f"line {number} must give {', '.join(names)}, not {' '.join(words)!r:.80}")
    m, n, *listed = map(int, sizes)
    if mirror and m != n:
        raise ValueError(f"line {number}: a matrix with symmetry must be square, not {m} by {n}")
    count = listed[0] if listed else n * (n + mirror) // 2 if mirror else m * n
    require_few((m, n), count)
    return (m, n), count


def _entries(lines: Lines, count: int, shape: tuple[int, ...]) -> tuple[Array, Array]:
    """Return the values, and a row of indices from 0 for each (no indices if `shape` is empty)."""
    values, indices = array("d"), array("i")
    while block := lines.block(_archives.BLOCK):
        room = count - len(values)
        table = _quickly(block, lines, room, shape)
        if table is None:
            rows = list(_carefully(block, lines, room, shape))
            table = np.array(rows).reshape(-1, len(shape) + 1)
        values.frombytes(table[:, -1].tobytes())
        indices.frombytes((table[:, :-1] - 1).astype(np.intc).tobytes())
    if len(values) < count:
        raise ValueError(f"the file is truncated: it has {len(values):,} of {count:,} entries")
    return np.asarray(values), np.asarray(indices).reshape(count, len(shape))


def _quickly(block: str, lines: Lines, room: int, shape: tuple[int, ...]) -> Array | None:
    """Return a row of numbers for each line, or None if anything at all is unusual."""
    rows = block.replace("D", "e").replace("d", "e").removesuffix("\n").split("\n")
    if block.isspace() or len(rows) > room or max(map(len, rows)) > _MAX_LINE:
        return None
    try:
        table = np.loadtxt(rows, comments=None, ndmin=2)
    except ValueError:
        return None
    if table.shape != (len(rows), len(shape) + 1) or not np.isfinite(table).all():
        return None
    indices = table[:, :-1]
    if not np.array_equal(indices, indices.round().clip(1, np.array(shape))):
        return None
    lines.number, lines.used = lines.number + len(rows), lines.used + len(rows)
    return table


def _carefully(
    block: str, lines: Lines, room: int, shape: tuple[int, ...]
) -> Iterator[list[float]]:
    """Yield the numbers of each data line, or name the line and what is wrong with it."""
    for taken, words in enumerate(lines.words(block)):
        number = lines.number
        if taken == room:
            raise ValueError(f"line {number}: there are more entries than the size line declares")
        row = [_number(word, number) for word in words]
        if len(row) != len(shape) + 1:
            wanted = "a row, a column and a value" if shape else "one value"
            raise ValueError(
                f"line {number} must give {wanted}, not {' '.join(words)!r:.80}; "
                "the file is truncated or damaged"
            )
        for index, limit in zip(row, shape, strict=False):
            if not (1 <= index <= limit and index.is_integer()):
                raise ValueError(f"line {number}: index {index:g} is not one of 1, ..., {limit}")
        yield row


def _number(word: str, line: int) -> float:
    try:
        value = float(word)
    except ValueError:
        if "," in word:
            raise ValueError(
                f"line {line}: {word!r:.40} has a comma; write decimals with a point, and "
                "separate numbers with spaces"
            ) from None
        try:
            value = float(word.translate(_SPELLINGS))
        except ValueError:
            value = math.nan
    if "_" in word or not math.isfinite(value):
        raise ValueError(f"line {line}: {word!r:.40} is not a finite number")
    return value


def _dense(values: Array, shape: tuple[int, int], mirror: int) -> Array:
    if not mirror:
        return values.reshape(shape, order="F")
    A = np.zeros(shape)
    columns, rows = np.triu_indices(shape[0], int(mirror < 0))  # the lower triangle, by columns
    A[columns, rows] = mirror * values
    A[rows, columns] = values
    return A


def _sparse(
    values: Array, indices: Array, shape: tuple[int, int], sum_duplicates: bool
) -> sparse.csr_array:
    A = sparse.csr_array((values, tuple(indices.T)), shape=shape)
    A.sum_duplicates()
    if A.nnz < len(values) and not sum_duplicates:
        i, j = _first(_sparse(np.ones(len(values)), indices, shape, sum_duplicates=True) > 1)
        raise ValueError(
            f"entry ({i}, {j}) is listed twice; remove the duplicate, or pass "
            "sum_duplicates=True to add such entries up"
        )
    require_finite(A.data, "the sum of the duplicates")
    return A


def _mirrored(A: sparse.csr_array, mirror: int) -> sparse.csr_array:
    """Fill in each triangle from the other. Where both are listed, they must agree."""
    if mirror < 0 and A.diagonal().any():
        raise ValueError(
            "the banner says skew-symmetric, but the diagonal, which must be zero, is not"
        )
    listed = sparse.csr_array((np.ones(A.nnz, bool), A.indices, A.indptr), shape=A.shape)
    twice = A.multiply(listed.multiply(listed.T))  # the entries whose mirror image is listed too
    if (clashes := twice != mirror * twice.T).nnz:
        j, i = _first(clashes)
        raise ValueError(
            f"the banner says {'skew-' * (mirror < 0)}symmetric, but entries ({i}, {j}) "
            f"and ({j}, {i}) disagree; list one triangle, or say `general`"
        )
    return A + mirror * (A - twice).T.tocsr()


def _first(marked: sparse.csr_array) -> tuple[int, int]:
    """Return the row and the column, counted from 1, of the first entry that is true."""
    rows, columns = marked.nonzero()
    return rows[0] + 1, columns[0] + 1

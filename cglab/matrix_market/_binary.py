"""Matrices saved by NumPy, SciPy and MATLAB. NumPy and SciPy read them; nothing is unpickled."""

import io
import math
import os
import struct
import subprocess
import sys
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import loadmat

from cglab.inputs import real_array, require_finite
from cglab.matrix_market._archives import BLOCK, require_small
from cglab.matrix_market._text import require_few

_MATLAB_HEADER, _COMPRESSED = 128, 15  # its length, and the tag of a compressed variable
_REFUSED = 65  # an exit code that no crash gives


def read_numpy(file: io.BytesIO) -> Any:
    with _blaming("NumPy"):
        saved = np.load(file, allow_pickle=False)
        if isinstance(saved, np.ndarray):
            variables = {"A": saved}
        elif {"format", "shape", "data"} <= set(saved):
            file.seek(0)
            variables = {"A": sparse.load_npz(file)}
        else:
            variables = dict(saved)
    return _checked(_the_matrix(variables))


def read_matlab(file: io.BytesIO) -> Any:
    if not file.getvalue().startswith(b"MATLAB 5"):
        raise ValueError(
            "this is a MATLAB 7.3 file, which cglab does not read; save it again with -v7, or "
            "download the matrix in Matrix Market format"
        )
    with _blaming("MATLAB"):
        intact = _has_sound_checksums(file)
    return _load_matlab(file) if intact else _load_matlab_apart(file)


def _load_matlab_apart(file: io.BytesIO) -> Any:
    """A damaged file can crash SciPy's reader, so another process runs it: `_convert_matlab`."""
    child = subprocess.run(
        [sys.executable, "-P", "-W", "ignore", "-m", __name__],
        input=file.getvalue(),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    )
    if child.returncode == _REFUSED:
        raise ValueError(child.stdout.decode())
    if child.returncode:
        raise ValueError("this MATLAB file cannot be read: it is damaged, and SciPy's reader died")
    return read_numpy(io.BytesIO(child.stdout))


def _convert_matlab() -> int:
    """Read a MATLAB file from stdin, and write to stdout its matrix or the reason for refusal."""
    try:
        A = _load_matlab(io.BytesIO(sys.stdin.buffer.read()))
    except ValueError as error:
        sys.stdout.buffer.write(str(error).encode(errors="replace"))
        return _REFUSED
    saved = io.BytesIO()
    if sparse.issparse(A):
        sparse.save_npz(saved, A, compressed=False)
    else:
        np.save(saved, A)
    sys.stdout.buffer.write(saved.getvalue())
    return 0


def _load_matlab(file: io.BytesIO) -> Any:
    with _blaming("MATLAB"):
        file.seek(0)
        variables = loadmat(file)
        if "Problem" in variables:  # as SuiteSparse has it
            variables = {"A": variables["Problem"]["A"].item()}
    return _checked(_the_matrix(variables))


@contextmanager
def _blaming(format_name: str) -> Iterator[None]:
    """On a damaged file, these readers raise errors of almost any type."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Exception as error:
        raise ValueError(f"this {format_name} file cannot be read: {error}") from None


def _has_sound_checksums(file: io.BytesIO) -> bool:
    """Compression gives a variable a checksum. Test those, and say whether every one has it."""
    order, size = "<" if file.read(_MATLAB_HEADER).endswith(b"IM") else ">", 0
    all_compressed = True
    while tag := file.read(8):
        kind, length = struct.unpack(f"{order}II", tag)
        if kind != _COMPRESSED:
            all_compressed = False
            file.seek(length, io.SEEK_CUR)
            continue
        data, inflater = file.read(length), zlib.decompressobj()
        while not inflater.eof:
            if not (block := inflater.decompress(data, 8 * BLOCK)) and not inflater.eof:
                raise ValueError("it is truncated")
            data = inflater.unconsumed_tail
            require_small(size := size + len(block))
    return all_compressed


def _the_matrix(variables: dict[str, Any]) -> Any:
    """Return the only array, or else the one named A, or else the only one that is no vector."""
    arrays = {name: v for name, v in variables.items() if hasattr(v, "shape")}
    matrices = [name for name, v in arrays.items() if v.ndim == 2 and min(v.shape) > 1]
    for names in (list(arrays), [name for name in arrays if name == "A"], matrices):
        if len(names) == 1:
            return arrays[names[0]]
    raise ValueError(f"it is not clear which of {list(arrays)!r:.200} is the matrix; name it A")


def _checked(A: Any) -> Any:
    if A.ndim != 2 and (sparse.issparse(A) or A.ndim != 1):
        raise ValueError(f"the array has shape {A.shape}, so it is neither a matrix nor a vector")
    if A.dtype.kind not in "biuf":
        raise ValueError(f"the entries are {A.dtype.name}, and cglab works with real numbers only")
    require_few(A.shape, A.data.size if sparse.issparse(A) else math.prod(A.shape))
    if not sparse.issparse(A):
        require_finite(A := real_array(A, "the matrix").astype(float), "the matrix")
        return A
    if hasattr(A, "check_format"):  # an index out of range would crash compiled code
        A.check_format(full_check=True)
    A = sparse.csr_array(A.astype(float))
    A.sum_duplicates()
    A.eliminate_zeros()
    require_finite(A.data, "the matrix")
    return A


if __name__ == "__main__":
    sys.exit(_convert_matlab())

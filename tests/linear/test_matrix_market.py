"""`read_matrix` on files as people save them, on damaged files, and at its limits."""

import gzip
import io
from unittest.mock import patch

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from linear.systems import REAL_MATRICES, noise, real_matrix
from numpy.testing import assert_array_equal
from scipy import sparse

from cglab import read_matrix
from cglab.matrix_market import _archives, _text

BANNER = "%%MatrixMarket matrix coordinate real symmetric\n"
TEXT = BANNER + "2 2 3\n1 1 4.5e1\n2 1 1.5\n2 2 3.25\n"
MATRIX = [[45, 1.5], [1.5, 3.25]]
ARRAY = "%%MatrixMarket matrix array real symmetric\n2 2\n45\n1.5\n3.25\n"
FOUR = TEXT.replace("2 2 3\n", "2 2 4\n")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("matrices") / "a.mtx"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        A = read_matrix(path, **options)
        assert A.dtype == np.float64
        return A

    return read


def dense(A):
    return A.toarray() if sparse.issparse(A) else A


SAME_MATRIX = {
    "plain": TEXT,
    "array": ARRAY,
    **{v: TEXT.replace("4.5e1", v) for v in ("4.5D+01", ".45d2", "+45.", "450E-1", "0045")},
    "minus sign": TEXT.replace("4.5e1", "450e\N{MINUS SIGN}1"),
    "space and no newline": TEXT.rstrip() + " ",
    "blank lines": "\n" + TEXT.replace("\n", "\n \n"),
    "upper case": TEXT.upper(),
    "one percent sign": TEXT[1:],
    "tabs": TEXT.replace(" ", "\t"),
    "no-break spaces": TEXT.replace(" ", "\xa0"),
    "CRLF": TEXT.replace("\n", "\r\n") + "\x1a",
    "CR": TEXT.replace("\n", "\r"),
    "comments": TEXT.replace("1.5\n", "1.5 % a, b\n%\n"),
    "code page": TEXT.replace(BANNER, BANNER + "% Müller\n").encode("cp1252"),
    "indices as floats": TEXT.replace("2 1 ", "2.0e+00 1.0e+00 "),
    "upper triangle": TEXT.replace("2 1 ", "1 2 "),
    "both triangles": FOUR + "1 2 1.5\n",
    "real hermitian": TEXT.replace("symmetric", "Hermitian"),
    **{
        f"{encoding} {mark!r}": (mark + TEXT).encode(encoding)
        for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
        for mark in ("", "\ufeff", "\ufeff\r\n")
    },
    "gzip": gzip.compress(TEXT.encode()),
    "gzip of UTF-16": gzip.compress(TEXT.encode("utf-16")),
}

REFUSED = {
    "decimal comma": (TEXT.replace(".", ","), "line 3: '4,5e1' has a comma"),
    "commas between": (TEXT.replace("2 1 ", "2,1,"), "line 4.*comma"),
    "pattern": (TEXT.replace("real", "pattern"), "no values"),
    "complex": (TEXT.replace("real", "complex"), "complex"),
    "complex entries": (TEXT.replace("1.5", "1.5 2"), "line 4 must give a row, a column"),
    "empty": ("", "it is empty"),
    "no banner": (TEXT.removeprefix(BANNER), "banner.*starts with '2 2 3'"),
    "unknown symmetry": (TEXT.replace("symmetric", "lower"), "banner"),
    "no size": (BANNER, "truncated"),
    "short size": (TEXT.replace("2 2 3\n", "2 2\n"), "line 2 must give rows, columns, entries"),
    "negative size": (TEXT.replace("2 2 3\n", "2 2 -3\n"), "line 2 must give"),
    "not square": (TEXT.replace("2 2 3\n", "2 3 3\n"), "must be square"),
    "truncated": (FOUR, "truncated: it has 3 of 4"),
    "cut in a line": (TEXT[:-6], "line 5.*truncated"),
    "too many": (TEXT + "1 2 1.5\n", "line 6.*more entries"),
    "1e12 entries": (BANNER + "2 2 1000000000000\n", "the limit is 10,000,000"),
    "1e12 rows": (BANNER + "1e12 1e12 0\n", "the limit is"),
    "huge array": (ARRAY.replace("2 2", "100000 100000"), "the limit is"),
    **{f"index {i}": (TEXT.replace("2 1 ", f"2 {i} "), f"line 4: index {i}") for i in (0, 3, 1.5)},
    **{
        v: (TEXT.replace("1.5", v), "line 4.*not a finite number")
        for v in ("nan", "-inf", "1e999", "1_5", "1.5x", "3/2", "0x1p0", "1.5-100")
    },
    "triangles disagree": (FOUR + "1 2 7\n", r"\(2, 1\) and \(1, 2\) disagree"),
    "skew diagonal": (TEXT.replace("symmetric", "skew-symmetric"), "diagonal, which must be zero"),
    "listed zero": (FOUR + "1 2 0\n", "disagree"),
    "duplicate": (FOUR + "2 1 1.5\n", r"\(2, 1\) is listed twice"),
    "cut gzip": (gzip.compress(TEXT.encode())[:-9], "truncated or damaged"),
    "gzip checksum": (gzip.compress(TEXT.encode())[:-8] + bytes(8), "damaged"),
    "endless line": (gzip.compress(BANNER.encode() + b"0" * 10**6), "line 2 is over"),
}


@pytest.mark.parametrize("name", SAME_MATRIX)
def test_same_matrix(read, name):
    assert dense(read(SAME_MATRIX[name])).tolist() == MATRIX


@pytest.mark.parametrize("name", REFUSED)
def test_refusal_names_the_file_and_the_cause(read, name):
    content, message = REFUSED[name]
    with pytest.raises(ValueError, match=f"^a.mtx: .*{message}"):
        read(content)


def test_duplicates_are_summed_on_request(read):
    assert read(FOUR + "2 1 1\n", sum_duplicates=True).toarray().tolist() == [
        [45, 2.5],
        [2.5, 3.25],
    ]
    with pytest.raises(ValueError, match="sum of the duplicates"):
        read(BANNER + "1 1 2\n1 1 1e308\n1 1 1e308\n", sum_duplicates=True)


def test_no_entries(read):
    A = read(BANNER + "3 3 0\n")
    assert (A.format, A.shape, A.nnz) == ("csr", (3, 3), 0)


def test_bad_path(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.mtx"):
        read_matrix(str(tmp_path / "absent.mtx"))
    with pytest.raises(TypeError, match="^path"):
        read_matrix(0)


@pytest.mark.parametrize("form", [np.asarray, sparse.coo_array])
@pytest.mark.parametrize("dtype", [float, int])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_reads_what_scipy_writes(read, form, dtype, symmetry):
    B = (9 * noise(5, 5) * (noise(5, 5, seed=1) > 0)).astype(dtype)
    A = {"general": B[:3], "symmetric": B + B.T, "skew-symmetric": B - B.T}[symmetry]
    buffer = io.BytesIO()
    scipy.io.mmwrite(buffer, form(A), symmetry=symmetry, precision=17)
    result = read(buffer.getvalue())
    assert sparse.issparse(result) == (form is sparse.coo_array)
    assert_array_equal(dense(result), A)


@pytest.mark.parametrize("name", ["nos1", "1138_bus", "bcsstk03", "mesh3e1"])
@pytest.mark.filterwarnings("ignore:The default value for `spmatrix`")  # SciPy 1.13 lacks it
def test_agrees_with_scipy_on_real_files(name):
    A = real_matrix(name)
    assert (sparse.csr_array(scipy.io.mmread(REAL_MATRICES / f"{name}.mtx")) != A).nnz == 0


PIECES = [b"", b" ", b"\n", b"%", b"-", b".", b",", b"e", b"D", b"0", b"1", b"2", b"\0", b"\xff"]
EDITS = st.lists(
    st.tuples(st.integers(0, 40), st.integers(0, 2), st.sampled_from(PIECES)), max_size=3
)


@settings(max_examples=300)
@given(st.sampled_from(["plain", "array", "both triangles", "gzip"]), EDITS)
def test_damaged_file_is_refused_or_read_as_written(read, name, edits):
    content = SAME_MATRIX[name]
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for back, length, piece in edits:
        data[len(data) - back : len(data) - back + length] = piece
    try:
        A = read(bytes(data))
    except ValueError as error:
        assert str(error).startswith("a.mtx: ")
        return
    text = TEXT if name == "gzip" else data.decode(errors="replace")
    lines = [line.split("%")[0].replace("D", "e").split() for line in text.split("\n")]
    written = {float(words[-1]) for words in list(filter(None, lines))[1:]}
    assert {*(A.data if sparse.issparse(A) else A.flat), 0} == {*written, 0}
    assert (A != A.T).sum() == 0


NUMBERS = st.one_of(
    st.floats().map(repr),
    st.from_regex(r"[-+]?[0-9]{0,25}\.?[0-9]{0,25}([eEdD][-+]?[0-9]{1,4})?", fullmatch=True),
    st.text("0123456789+-.eD, %", max_size=5),
    st.sampled_from(["1e-400", "2.4703282292062328e-324", "1.7976931348623159e308", "-0", "5."]),
)
INDICES = st.sampled_from([*"123456789" * 6, "0", "10", "01", "+1", "-1", "1.0", "1.5", "9" * 12])
GAPS, ENDS = st.sampled_from([" ", " ", "\t", "   "]), st.sampled_from(["", "", " ", "\t"])


@st.composite
def files(draw):
    count, coordinate = draw(st.integers(1, 4)), draw(st.booleans())
    symmetry = draw(st.sampled_from(["general", "symmetric", "skew-symmetric"]))
    declared = count + draw(st.sampled_from([0] * 8 + [-1, 1]))
    header = f"coordinate real {symmetry}\n9 9 {declared}"
    lines = [
        "%%MatrixMarket matrix " + (header if coordinate else f"array real general\n{declared} 1")
    ]
    for _ in range(count):
        place = "".join(draw(INDICES) + draw(GAPS) for _ in range(2 * coordinate))
        lines.append(draw(ENDS) + place + draw(NUMBERS) + draw(ENDS))
    return "\n".join(lines) + draw(st.sampled_from(["", "\n", "\n\n"]))


@settings(max_examples=400)
@given(files(), st.sampled_from([1, 20, 1000]))
def test_the_quick_path_gives_the_same_matrix_or_the_same_refusal(read, text, block):
    def outcome():
        try:
            return dense(read(text)).tolist()
        except ValueError as error:
            return str(error)

    with patch.object(_archives, "BLOCK", block):
        quick = outcome()
    with patch.object(_text, "_quickly", return_value=None):
        assert quick == outcome()


@pytest.mark.parametrize(
    "name", ["plain", "array", "4.5D+01", "tabs", "space and no newline", "CR"]
)
def test_a_tidy_file_takes_the_quick_path(read, name):
    with patch.object(_text, "_carefully", side_effect=AssertionError):
        assert dense(read(SAME_MATRIX[name])).tolist() == MATRIX


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_size_limit_holds_after_decompression(read, monkeypatch, pack):
    monkeypatch.setattr(_archives, "MAX_BYTES", 2**20)
    padded = (TEXT + ("%" * 999 + "\n") * 1100).encode()
    assert dense(read(pack(padded[: 2**20]))).tolist() == MATRIX
    with pytest.raises(ValueError, match="larger than the limit of 1 MiB"):
        read(pack(padded[: 2**20 + 1]))


@pytest.mark.parametrize("long", ["%", "1 1 2"], ids=["comment", "entry"])
def test_a_line_may_be_as_long_as_the_limit_and_no_longer(read, long):
    def text(length):
        lines = ["%%MatrixMarket matrix coordinate real general", "%", "1 1 1", "1 1 2"]
        return "\n".join(line.ljust(length) if line == long else line for line in lines) + "\n"

    assert dense(read(text(100_000))).tolist() == [[2]]
    with pytest.raises(ValueError, match="over 100,000 characters"):
        read(text(100_001))


def test_limit_on_blank_lines_spares_a_double_spaced_file(read, monkeypatch):
    monkeypatch.setattr(_text, "_MAX_IDLE", 2)
    assert dense(read(TEXT.replace("\n", "\r\r\n"))).tolist() == MATRIX
    with pytest.raises(ValueError, match="over 2 comments and blank lines"):
        read(TEXT + "\n" * 10)

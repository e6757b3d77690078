"""`read_matrix` on archives, and on the files of NumPy, SciPy and MATLAB."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from linear.systems import S, c
from scipy import sparse
from scipy.io import hb_write, savemat

from cglab import read_matrix
from cglab.matrix_market import _archives

MTX = b"%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 4\n2 1 1\n2 2 3\n"
RHS = b"%%MatrixMarket matrix array real general\n2 1\n1\n2\n"
DOWNLOAD = {"s_1/s_1_b.mtx": RHS, "s_1/s_1.mtx": MTX, "s_1/._s_1.mtx": b"", "s_1/notes.txt": b""}
SPARSE = sparse.csc_array(S)
BOEING = (
    b"a title\n  3 1 1 1\nrsa          2 2 3 0\n(3I2) (3I2) (3F3.0)\n 1 3 4\n 1 2 2\n 4. 1. 3.\n"
)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("matrices") / "download"

    def read(content):
        path.write_bytes(content)
        A = read_matrix(path)
        assert A.dtype == np.float64 and list(path.parent.iterdir()) == [path]
        return A.toarray() if sparse.issparse(A) else A

    return read


def saved(save, *arguments, **options):
    save(buffer := io.BytesIO(), *arguments, **options)
    return buffer.getvalue()


def mat(variables):
    return saved(savemat, variables, do_compression=True)


def tar(files):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return buffer.getvalue()


def npz_of_csr(**changes):
    parts = {"format": "csr", "shape": (2, 2), "data": [1.0], "indices": [0], "indptr": [0, 1, 1]}
    return saved(np.savez, **parts | changes)


class Trap:
    def __reduce__(self):
        return pytest.fail, ("the file was unpickled",)


READ = {
    "tar.gz": gzip.compress(tar(DOWNLOAD), mtime=0),
    "tar, as a browser leaves it": tar(DOWNLOAD),
    "tar.gz, compressed again": gzip.compress(gzip.compress(tar(DOWNLOAD))),
    "mtx.gz in a tar": tar({"s.mtx.gz": gzip.compress(MTX)}),
    "a name that leads outside": tar({"../s.mtx": MTX}),
    "zip": zipped(DOWNLOAD),
    "bz2": bz2.compress(MTX),
    "xz": lzma.compress(MTX),
    **{
        f"npz, {name}": saved(sparse.save_npz, SPARSE.astype(int).asformat(name))
        for name in ("csr", "csc", "coo", "bsr", "dia")
    },
    "npz, dense": saved(np.savez, S, c),
    "npy": saved(np.save, S.astype("f")),
    "mat of SuiteSparse": mat({"Problem": {"A": SPARSE, "b": c}}),
    "mat, with one matrix": mat({"K": SPARSE, "f": c, "n": 2}),
    "mat, with one named A": mat({"M": 2 * S, "A": S}),
}

REFUSED = {
    "no matrix": (tar({"notes.txt": b""}), "no matrix file"),
    "two matrices": (zipped({"K.mtx": MTX, "Mass.mtx": MTX}), "several matrices.*K.mtx.*Mass.mtx"),
    "many files": (tar(dict.fromkeys(map(str, range(1001)), b"")), "over 1,000 files"),
    "bzip2 in a zip": (zipped(DOWNLOAD, zipfile.ZIP_BZIP2), "unpack it"),
    "cut tar.gz": (READ["tar.gz"][:-9], "truncated or damaged"),
    "cut zip": (READ["zip"][:-30], "truncated or damaged"),
    "a damaged name": (b"/s_1.mtz".join(READ["zip"].rsplit(b"/s_1.mtx", 1)), "damaged"),
    "cut mat": (READ["mat of SuiteSparse"][:-30], "MATLAB file cannot be read"),
    "five layers": (tar({"s.mtx": tar({"s.mtx": READ["tar.gz, compressed again"]})}), "4 times"),
    "Rutherford-Boeing": (BOEING, "Rutherford-Boeing.*Matrix Market format"),
    "its download": (gzip.compress(tar({"s/s.rb": BOEING})), "Rutherford-Boeing"),
    "MATLAB 7.3": (b"MATLAB 7.3 MAT-file".ljust(512), "-v7"),
    "cut mat, uncompressed": (saved(savemat, {"A": S})[:-30], "MATLAB file cannot be read"),
    "two variables, uncompressed": (saved(savemat, {"K": S, "M": S}), "which of.*'K', 'M'"),
    "two variables": (mat({"K": S, "M": S}), "which of.*'K', 'M'"),
    "pickle": (saved(np.savez, A=np.array([Trap()])), "NumPy file cannot be read"),
    "complex": (mat({"A": 1j * SPARSE}), "complex"),
    "text": (mat({"A": "matrix"}), "real numbers"),
    "NaN": (saved(np.save, S * np.nan), "NaN"),
    "three axes": (saved(np.save, np.ones((2, 2, 2))), "neither a matrix"),
    "index out of range": (npz_of_csr(indices=[10**9]), "indices|index"),
    "too wide": (npz_of_csr(shape=(2, 10**12)), "the limit is"),
}


@pytest.mark.parametrize("name", READ)
def test_the_matrix_is_found(read, name):
    assert read(READ[name]).tolist() == S.tolist()


@pytest.mark.parametrize("name", REFUSED)
def test_refusal_names_the_file_and_the_cause(read, name):
    content, message = REFUSED[name]
    with pytest.raises(ValueError, match=f"^download: .*({message})"):
        read(content)


@pytest.mark.parametrize("A", [S, SPARSE], ids=["dense", "sparse"])
def test_what_savemat_writes_by_default_is_read(read, A):
    assert read(saved(savemat, {"A": A})).tolist() == S.tolist()


def test_a_file_that_crashes_scipys_reader_is_refused(read):
    data = bytearray(saved(savemat, {"A": S}))
    data[-S.nbytes - 8] = 0  # the type of the entries
    with pytest.raises(ValueError, match="MATLAB file cannot be read"):
        read(bytes(data))


def test_a_zip_index_that_has_lost_entries_is_refused(read):
    data = bytearray(READ["zip"])
    data[data.index(b"PK\x01\x02") + 33] = 1  # the first entry's comment now swallows the rest
    with pytest.raises(ValueError, match="damaged"):
        read(bytes(data))


def test_scipys_harwell_boeing_is_named(read):
    hb_write(text := io.StringIO(), SPARSE)
    with pytest.raises(ValueError, match="Harwell-Boeing"):
        read(text.getvalue().encode())


@pytest.mark.parametrize(
    "pack",
    [
        lambda big: bz2.compress(tar({"s.mtx": MTX, "other": big})),
        lambda big: zipped({"s.mtx": MTX + big}),
        lambda big: saved(np.savez_compressed, A=np.frombuffer(big)),
        lambda big: mat({"A": np.frombuffer(big)}),
    ],
)
def test_the_size_limit_holds_inside(read, monkeypatch, pack):
    monkeypatch.setattr(_archives, "MAX_BYTES", 2**20)
    with pytest.raises(ValueError, match="larger than the limit of 1 MiB"):
        read(pack(bytes(2**21)))


@settings(max_examples=300)
@given(
    st.sampled_from(["tar.gz", "zip", "bz2", "xz", "npz, csr", "mat of SuiteSparse"]),
    st.integers(0, 10**6),
    st.integers(1, 255),
)
def test_a_damaged_download_is_refused_or_read_right(read, name, place, flip):
    data = bytearray(READ[name])
    data[place % len(data)] ^= flip
    try:
        assert read(bytes(data)).tolist() == S.tolist()
    except ValueError as error:
        assert str(error).startswith("download: ")

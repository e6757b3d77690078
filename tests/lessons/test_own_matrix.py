"""The cells "Your own matrix" of lessons 03 and 05 need only the imports, and explain bad files."""

import pytest
from lesson_code import run
from scipy import io, sparse

from cglab import matrices

PLATE = matrices.poisson(6)


@pytest.fixture(params=[3, 5], ids=["lesson 03", "lesson 05"])
def solve(request, tmp_path, capsys):
    def printed(A):
        path = tmp_path / "mine.mtx"
        io.mmwrite(path, A, symmetry="general")
        run(request.param, "path = None", swap={"path = None": f"path = {str(path)!r}"})
        return capsys.readouterr().out

    return printed


@pytest.mark.parametrize("A", [PLATE, PLATE.toarray(), sparse.eye_array(36)])
def test_a_good_matrix_gets_no_warning(solve, A):
    text = solve(A)
    assert "36 unknowns" in text and "Converged" in text and "singular" not in text


def test_a_rectangular_matrix(solve):
    with pytest.raises(ValueError, match="36 rows and 5 columns"):
        solve(PLATE[:, :5])


@pytest.mark.parametrize("half", [sparse.tril(PLATE), sparse.tril(PLATE).toarray().T])
def test_half_a_matrix(solve, half):
    with pytest.raises(ValueError, match="change 'general' to 'symmetric'"):
        solve(half)


def test_a_singular_matrix(solve):
    insulated = PLATE - sparse.diags_array(PLATE.sum(axis=1))
    assert "it is singular" in solve(insulated)

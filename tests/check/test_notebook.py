"""What a student sees of a hint in a real kernel."""

import nbformat
import pytest
from nbclient import NotebookClient

CHECK = "check.beta(check.unaided(beta_fr), 'FR')"
RIGHT = "def beta_fr(g_new, g, p):\n    return (g_new @ g_new) / (g @ g)"
TYPED = RIGHT.replace("g, p", "g， p")


@pytest.mark.slow
def test_a_hint_stands_alone_and_names_a_full_width_comma():
    wrong = RIGHT.replace("return ", "return -")
    sources = "from cglab import check", TYPED, CHECK, wrong, CHECK, TYPED, CHECK, RIGHT, CHECK
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    NotebookClient(notebook, allow_errors=True).execute()
    _, typed, undefined, _, [error], _, [stale], _, [passed] = (c.outputs for c in notebook.cells)

    advice = "full-width `，` where Python needs `,`"
    for outputs in typed, undefined:
        assert advice in "".join(output.get("text", "") for output in outputs)
    assert error.ename == "AssertionError" and error.evalue.endswith("Hint: The sign is wrong.")
    assert error.traceback == [f"AssertionError: {error.evalue}"]
    assert advice in stale.evalue and "older version" in stale.evalue
    assert passed.text.startswith("Passed")

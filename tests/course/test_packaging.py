"""The wheel holds the course and no solutions, and the package's layers stay apart."""

import ast
import os
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
from repo import DOCS, HOMEWORK, LESSONS, PRACTICE, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]

SOURCES = ("cglab", "instructor", "book", "benchmarks", "tools")
# A module may import from its own layer and from those below it.
LAYERS = [
    {"inputs", "listing", "delivery", "language", "stamps"},
    {"exact", "matrix_market", "operators"},
    {"linear", "nonlinear"},
    {"matrices", "functions", "theory", "compare", "restoration"},
    {"plots", "show", "check", "practice"},
    {"pictures"},
    {"figures", "explorers"},
    {"gallery"},
    {"_cli", "__main__", "_jupyter"},
]


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    python("-m", "hatchling", "build", "-t", "wheel", "-d", str(folder), cwd=ROOT)
    return next(folder.glob("*-py3-none-any.whl"))


def test_the_wheel_has_no_solution(wheel):
    with zipfile.ZipFile(wheel) as archive:
        for name in archive.namelist():
            assert name.startswith("cglab") and "instructor/" not in name
            if name.endswith(".ipynb"):
                assert not re.search(rb"BEGIN (SOLUTION|HIDDEN|MARK)", archive.read(name)), name


def test_the_wheel_gives_the_course_outside_the_checkout(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    where = "from cglab import delivery; print(delivery.original().parts[-3:])"
    assert python("-c", where, **away).strip() == "('site', 'cglab', '_course')"
    python("-m", "cglab", "copy", "mine", **away)
    for path in [*LESSONS, PRACTICE, *HOMEWORK, *DOCS]:
        assert (tmp_path / "mine" / path.relative_to(ROOT)).read_bytes() == path.read_bytes()
    python("-m", "cglab", "copy", "chinese", "--lang", "zh", **away)
    assert "从这里开始" in (tmp_path / "chinese/notebooks" / LESSONS[0].name).read_text("utf-8")


def test_environment_yml_agrees_with_pyproject():
    text = (ROOT / "environment.yml").read_text(encoding="utf-8")
    listed = re.findall(r"^  - (\S+>=\S+)$", text, re.MULTILINE)
    assert listed == ["python" + PROJECT["requires-python"], *PROJECT["dependencies"]]


def test_the_numerical_code_loads_no_plotting():
    code = (
        "import sys, cglab; cglab.cg, cglab.check.cg, cglab.theory, cglab.functions, cglab.compare;"
        "cglab.practice.cg(1).solution(), cglab.practice.questions();"
        "print({'matplotlib', 'ipywidgets', 'IPython', 'nbgrader'} & sys.modules.keys())"
    )
    assert python("-c", code).strip() == "set()"


def test_the_server_extension_loads_no_numerical_code():
    code = "import sys, cglab._jupyter; print({'numpy', 'scipy'} & sys.modules.keys())"
    assert python("-c", code).strip() == "set()"


def test_the_package_and_the_command_know_the_projects_version():
    version = PROJECT["version"]
    assert python("-c", "import cglab; print(cglab.__version__)").strip() == version
    assert python("-m", "cglab", "--version").strip() == f"cglab {version}"


def test_a_chinese_name_is_printed_to_a_pipe_with_a_western_code_page(tmp_path):
    western = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "encoding": "utf-8"}
    assert "共轭 梯度: " in python("-m", "cglab", "copy", str(tmp_path / "共轭 梯度"), **western)


def test_the_command_runs_in_a_clone_where_nothing_is_installed(tmp_path):
    bare = ["-S", "-m", "cglab"]  # -S hides every installed package
    assert "not installed" in python(*bare, "--version", cwd=ROOT)
    python(*bare, "copy", str(tmp_path), cwd=ROOT)
    assert (tmp_path / "notebooks" / LESSONS[0].name).exists()
    for command in ("lab", "figures"):
        done = subprocess.run(
            [sys.executable, *bare, command, tmp_path], cwd=ROOT, capture_output=True
        )
        assert done.returncode == 1 and b"pip install ." in done.stderr


def test_a_mac_s_false_warnings_fail_no_test(tmp_path):
    """Simulated: the platform says Darwin, and a product warns, here and in a child process."""
    (tmp_path / "mac.py").write_text("import platform; platform.system = lambda: 'Darwin'", "utf-8")
    product = "import numpy as np; np.full((2, 2), 1e200) @ np.full(2, 1e200)"
    child = f"subprocess.run([sys.executable, '-c', {product!r}], capture_output=True)"
    test = f"import subprocess, sys\ndef test(): {product}; assert not {child}.stderr"
    (tmp_path / "test_product.py").write_text(test, "utf-8")
    options = ["-c", ROOT / "pyproject.toml", "-p", "mac", "-p", "conftest", "test_product.py"]
    assert "1 passed" in python("-m", "pytest", *options, cwd=tmp_path)


def test_students_are_never_told_to_install_in_editable_mode():
    """Python 3.11 reads such an install's path in the locale's encoding, and may fail to start."""
    for path in (ROOT / "README.md", ROOT / "environment.yml", ROOT / "docs/commands.md"):
        assert not re.search(r"(install|-) -e ", path.read_text(encoding="utf-8")), path.name


def imports(path):
    """Yield the dotted name, in parts, of all that a file imports."""
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            module = node.module.split(".") if node.module else ()
            yield from ((*start, *module, alias.name) for alias in node.names)


def foreign_private(parts, package):
    """Is a private name taken from outside the package that holds it?"""
    private = any(part.startswith("_") and not part.endswith("__") for part in parts)
    return private and package not in (parts[:-1], parts[:-2])


def test_imports_run_one_way():
    level = {name: i for i, layer in enumerate(LAYERS) for name in layer}
    for path in set(ROOT.glob("cglab/**/*.py")) - {ROOT / "cglab/__init__.py"}:
        own = path.relative_to(ROOT / "cglab").parts[0].removesuffix(".py")
        for parts in imports(path):
            if parts[0] == "cglab":  # the names at the top of the package are methods
                used = level.get(parts[1] if parts[1:] else "", level["linear"])
                assert used <= level[own], f"{path.name} imports {'.'.join(parts)}"
                assert (own, parts[1:2]) != ("nonlinear", ("linear",)), path.name


def test_a_private_name_stays_in_its_package_and_no_source_imports_a_test():
    tests = {"tests", *(path.stem for path in ROOT.glob("tests/**/*.py"))}
    for path in (path for folder in SOURCES for path in ROOT.glob(f"{folder}/**/*.py")):
        package = path.relative_to(ROOT).parts[:-1]
        for parts in imports(path):
            where = f"{path.relative_to(ROOT)} imports {'.'.join(parts)}"
            assert parts[0] not in tests, where
            assert parts[0] not in SOURCES or not foreign_private(parts, package), where

"""Run a submission, so that a cell which hangs or crashes costs only its own points."""

import asyncio
import errno
import logging
import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook, new_output
from nbgrader.preprocessors import Execute

from ..assignments import Refusal, is_test, setup_cell
from ..storage import naming
from . import forgiving
from .sandbox import Sandbox

#: After this many hangs and crashes, the rest of a submission is not run.
MAX_RESTARTS = 12
#: The most output that is kept from one cell, in characters.
MAX_OUTPUT = 2_000_000
#: The most memory that a submission may take, in bytes. Only Linux enforces it.
MAX_MEMORY = 2 * 2**30
#: The most bytes of a student's other files that are put beside their notebook.
MAX_BESIDE = 200 * 2**20
#: The name of the error that stands for a hang or a crash.
STOPPED = "Stopped"
_THREADS = ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"]
#: What a system says of a name that it cannot hold. Any other error is the machine's fault.
_BAD_NAME = {errno.EINVAL, errno.EILSEQ, errno.ENAMETOOLONG, errno.ENOENT, errno.EEXIST}
_BAD_NAME |= {errno.ENOTDIR, errno.EISDIR}
_FORGIVE = f"{Path(forgiving.__file__).read_text(encoding='utf-8')}\ninstall(get_ipython())"

# A test runs in a copy of the student's namespace, after fresh imports and the lecturer's seed.
# So its variables do not disturb later cells, and a replaced checker has no effect. Nor does a
# variable that the student has called `list` or `dict`.
_TEST = """
import builtins, sys
for name in [name for name in sys.modules if name.startswith("cglab.check")]:
    del sys.modules[name]
import cglab.check
exec(code, {k: v for k, v in vars(sys.modules["__main__"]).items() if not hasattr(builtins, k)})
"""
_LIMIT_MEMORY = f"""
import sys
if sys.platform == "linux":
    import resource
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if not 0 <= soft <= {MAX_MEMORY}:
        resource.setrlimit(resource.RLIMIT_DATA, ({MAX_MEMORY}, hard))
"""


def _apart(script: str, **names: str) -> str:
    """Return a line that runs `script` outside the student's namespace."""
    return f"__import__('builtins').exec({script!r}, {names!r})"


def runnable(cell: NotebookNode) -> bool:
    """Is this code, other than a student's version of a test?"""
    return cell.cell_type == "code" and not cell.metadata.get("inert")


class _Manager(AsyncKernelManager):
    """Starts the kernel through another program, if `prefix` names one."""

    prefix: tuple[str, ...] = ()

    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        return [*self.prefix, *super().format_kernel_cmd(extra_arguments)]


class _Kernel(Execute):
    """nbgrader's executor, with bounded output."""

    room = MAX_OUTPUT

    def output(self, outs: list[NotebookNode], msg: dict[str, Any], *where: Any) -> Any:
        had_room = self.room > 0
        self.room -= len(str(msg["content"])) + 200
        if self.room > 0 or msg["msg_type"] == "error":
            return super().output(outs, msg, *where)
        if had_room:
            outs.append(
                new_output("stream", text="\n[The rest of the output is too long to keep.]")
            )
        return None

    def on_cell_executed(self, **hook: Any) -> None:
        super().on_cell_executed(**hook)
        payload = hook["execute_reply"]["content"].get("payload", [])
        if any(item.get("source") == "ask_exit" for item in payload):
            raise DeadKernelError("exit() was called")

    async def run(self, code: str) -> list[NotebookNode]:
        self.room = MAX_OUTPUT
        self.nb = new_notebook(cells=[new_code_cell(code)])
        self.reset_execution_trackers()
        outputs = (await self.async_execute_cell(self.nb.cells[0], 0, store_history=False)).outputs
        errors = [out.ename + out.evalue for out in outputs if out.output_type == "error"]
        if any("MemoryError" in error for error in errors):
            raise DeadKernelError("what the cell took may still be held")
        return outputs


def _stopped(reason: str) -> list[NotebookNode]:
    return [new_output("error", ename=STOPPED, evalue=reason, traceback=[])]


@dataclass
class _Job:
    notebook: NotebookNode
    timeout: int
    sandbox: Sandbox | None
    files: Mapping[str, Path]
    #: The cells that a new kernel does not run again.
    done: set[int] = field(default_factory=set)


def _manager(sandbox: Sandbox | None, folder: Path) -> tuple[_Manager, dict[str, str]]:
    """Return what starts a kernel, and the kernel's environment."""
    # With no kernel folders to search, "python3" is this interpreter, which has cglab.
    manager = _Manager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    environment = sandbox.prepare(folder) if sandbox else dict(os.environ)
    if sandbox:  # with no network, not even loopback, it talks through sockets in the folder
        manager.prefix = tuple(sandbox.command(folder))
        manager.connection_file = str(folder / "kernel.json")
        manager.transport, manager.ip = "ipc", str(folder / "kernel")
    environment |= dict.fromkeys(_THREADS, "1") | {"IPYTHONDIR": str(folder)}
    environment["PIP_NO_INDEX"] = "1"  # so that %pip install fails at once, and installs nothing
    environment.pop("MPLBACKEND", None)
    return manager, environment


def _lay_out(files: Mapping[str, Path], desk: Path) -> None:
    """Put the student's other files where their code looks for them."""
    room = MAX_BESIDE
    for name, path in files.items():
        try:
            target = (desk / name).resolve()
            if target.is_relative_to(desk.resolve()) and path.stat().st_size <= room:
                room -= path.stat().st_size
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)
        except ValueError:
            continue
        except OSError as error:
            if error.errno not in _BAD_NAME and not os.path.isdir(desk / name):
                raise


def _require_room(notebook: NotebookNode, scratch: Path) -> None:
    """If their code found the disk full, and it is nearly so without them, the fault is ours."""
    said = str([cell.get("outputs") for cell in notebook.cells])
    if f"[Errno {errno.EDQUOT}]" in said or (
        f"[Errno {errno.ENOSPC}]" in said and shutil.disk_usage(scratch).free < MAX_BESIDE
    ):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(scratch))


async def _attempt(job: _Job, folder: Path) -> bool:
    """Run cells in a new kernel until one ends it. Return whether the last cell was reached."""
    kernel = _Kernel(interrupt_on_timeout=False, raise_on_iopub_timeout=False, record_timing=False)
    kernel.log = logging.getLogger(__name__)
    kernel.log.disabled = True  # hangs and crashes are reported with the scores
    kernel.km, environment = _manager(job.sandbox, folder)
    notebook, done, timeout, desk = job.notebook, job.done, job.timeout, folder / "work"
    desk.mkdir()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    setup = setup_cell(notebook).source
    try:
        # A fault in the installation, or slow first imports, must not cost a student points.
        kernel.timeout = None
        try:
            await kernel.async_start_new_kernel(cwd=str(desk), env=environment, **quiet)
            await kernel.async_start_new_kernel_client()
        except RuntimeError as error:
            raise Refusal(f"Python did not start ({error}). Run the command again.") from None
        for output in await kernel.run(f"{_apart(_LIMIT_MEMORY)}\n{_apart(_FORGIVE)}\n{setup}"):
            if output.output_type == "error":
                raise Refusal(f"the assignment's first cell fails here: {output.evalue}")
        _lay_out(job.files, desk)  # only now, so that none of them can stand in for a library
        kernel.timeout = timeout
        for number, cell in enumerate(notebook.cells):
            if not runnable(cell) or number in done:
                continue
            code = cell.source
            if is_test(cell):
                done.add(number)
                code = _apart(_TEST, code=f"{setup}\n{code}")
            try:
                cell.outputs = await kernel.run(code)
            except (CellTimeoutError, DeadKernelError) as error:
                # nbclient reports Ctrl-C as a dead kernel.
                if (task := asyncio.current_task()) and task.cancelling():
                    raise asyncio.CancelledError from None
                cell.outputs = _stopped(
                    f"this cell was still running after {timeout} seconds. Does a loop never end?"
                    if isinstance(error, CellTimeoutError)
                    else "this cell crashed Python, ran out of memory or called exit()."
                )
                done.add(number)
                return False
        return True
    finally:
        if kernel.kc is not None:
            kernel.kc.stop_channels()
        if kernel.km is not None and kernel.km.has_kernel:
            await kernel.km.shutdown_kernel(now=True)


def execute(
    notebook: NotebookNode,
    timeout: int,
    sandbox: Sandbox | None = None,
    files: Mapping[str, Path] | None = None,
) -> None:
    """Fill in every code cell's outputs.

    After a hang or a crash the cells are run again in a new kernel, without the one at fault.
    """
    for cell in notebook.cells:
        if runnable(cell):  # nbgrader gives full marks to a test that has no output
            cell.outputs = _stopped("not run, because too many cells before it hung or crashed.")
    job = _Job(notebook, timeout, sandbox, files or {})
    # A socket's path may have about 100 characters.
    usual = tempfile.gettempdir()
    scratch = Path("/tmp" if sandbox and len(os.fsencode(usual)) > 60 else usual)
    for _ in range(MAX_RESTARTS):
        with (
            naming(scratch),
            tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as folder,
            asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner,
        ):
            if runner.run(_attempt(job, Path(folder))):
                break
    _require_room(notebook, scratch)
    for cell in filter(is_test, notebook.cells):
        # Only the verdict stays. Tracebacks quote hidden tests, and prints may show their data;
        # and nbgrader would fail a correct solution for a warning on stderr.
        cell.outputs = [
            new_output("error", ename=out.ename, evalue=out.evalue[:1000], traceback=[])
            for out in cell.outputs
            if out.output_type == "error"
        ][:1]

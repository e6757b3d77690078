"""A made-up, untidy class for homework 2, and each platform's download of it."""

import base64
import io
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
import yaml
from nbformat.v4 import new_markdown_cell, new_output
from PIL import Image, ImageDraw

from instructor.assignments import find

from .work import add, answered, cell

#: Contents by path.
Files = dict[str, bytes]
HW2 = find("hw2")
PROOF = r"""**(a)** The claims hold for $k=0$. Suppose that they hold up to $k$. Then
$$r_{k+1}^Tp_i=r_k^Tp_i+\alpha_kp_k^TAp_i=0\qquad(i\le k),$$
so $r_{k+1}$ is orthogonal to $\mathcal K(r_0;k)$, and $p_{k+1}^TAp_k=0$ by the choice of $\beta$.

**(b)** Only claims 3 and 4 survive."""


def photograph(words: str, kind: str = "png") -> bytes:
    picture, file = Image.new("RGB", (640, 200), "ivory"), io.BytesIO()
    ImageDraw.Draw(picture).text((30, 80), words, fill="navy", font_size=28)
    picture.save(file, kind)
    return file.getvalue()


def encoded(data: bytes) -> str:
    return base64.b64encode(data).decode()


class _Unflagged(zipfile.ZipInfo):
    """A member whose name is in GBK, as Chinese Windows writes it."""

    def _encodeFilenameFlags(self) -> tuple[bytes, int]:
        return self.filename.encode("gbk"), self.flag_bits & ~0x800  # the flag for UTF-8


def zipped(files: Files, gbk: bool = False) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in files.items():
            archive.writestr(_Unflagged(name) if gbk else name, data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


@dataclass
class Student:
    number: int
    notebook: object
    files: dict = field(default_factory=dict)
    #: The automatic points that they should get, or None if no notebook can be graded.
    points: int | None = 24
    #: What the marker must be shown for task 1, and words that the notes must have.
    evidence: str = ""
    note: str = ""

    @property
    def id(self) -> str:
        return str(2026000 + self.number)

    @property
    def name(self) -> str:
        return f"学生{self.number:03}" if self.number % 2 else f"Student {self.number:03}"

    @property
    def signature(self) -> str:
        return f"Work{self.number:03}of"

    def take_proof(self) -> str:
        answer = cell(self.notebook, "hw2-1-written")
        proof, answer.source = answer.source, "YOUR ANSWER HERE"
        return proof


def tidy(student: Student) -> None:
    pass


def proof_at_the_end(student: Student) -> None:
    student.notebook.cells.append(new_markdown_cell(student.take_proof()))


def proof_in_a_photograph(student: Student) -> None:
    student.take_proof()
    student.files["证明 1.jpg"] = photograph(student.signature, "jpeg")
    student.evidence = student.note = "证明 1.jpg"


def pasted_screenshot(student: Student) -> None:
    student.evidence = encoded(photograph(student.signature))
    answer = cell(student.notebook, "hw2-1-written")
    answer.source = "![Screenshot 1.png](attachment:Screenshot 1.png)"
    answer.attachments = {"Screenshot 1.png": {"image/png": student.evidence}}


def ids_lost(student: Student) -> None:
    student.notebook.nbformat_minor, student.notebook.metadata = 4, {}
    for each in student.notebook.cells:
        each.metadata = {}
        del each["id"]
    student.note = "position and text"


def colab_import(student: Student) -> None:
    answer = cell(student.notebook, "hw2-2-code")
    answer.source = "from google.colab import drive\n" + answer.source
    student.note = "from google.colab import drive"


def only_a_pdf(student: Student) -> None:
    student.notebook, student.files = None, {"proof.pdf": photograph(student.signature, "pdf")}
    student.points, student.evidence, student.note = None, "proof.pdf", "no notebook was handed"


def task_retyped(student: Student) -> None:
    place, proof = 2, student.take_proof()
    student.notebook.cells[place : place + 2] = [new_markdown_cell(f"## Task one\n\n{proof}")]


def shown_by_code(student: Student) -> None:
    student.take_proof()
    student.evidence = encoded(photograph(student.signature))
    add(student.notebook, "hw2-1-written", "from IPython.display import Image\nImage('scan.png')")
    saved = new_output("display_data", {"image/png": student.evidence})
    student.notebook.cells[4].outputs = [saved]
    student.note = "scan.png"


def stub_left_below(student: Student) -> None:
    answer = cell(student.notebook, "hw2-5-code")
    add(student.notebook, "hw2-5-task", answer.source)
    answer.source = cell(answered(HW2, only="nothing"), "hw2-5-code").source
    student.points, student.note = 15, "unfinished cg_least_squares"


def ids_moved(student: Student) -> None:
    student.notebook.nbformat_minor = 0
    for each in student.notebook.cells:
        each.metadata = {"id": each.pop("id")}
    student.note = "moved the cells' ids"


def helper_at_the_end(student: Student) -> None:
    answer = cell(student.notebook, "hw2-5-code")
    answer.source = answer.source.replace('"""\n', '"""\n    helper()\n', 1)
    add(student.notebook, "hw2-5-two-products", "def helper() -> None:\n    pass")
    student.points, student.note = 15, "helper is defined only below"


def zipped_by_a_mac(student: Student) -> None:
    notebook = nbformat.writes(student.notebook).encode()
    inside = {"hw 2/hw2_cg.ipynb": notebook, "__MACOSX/hw 2/._hw2_cg.ipynb": b"\0"}
    student.notebook, student.files = None, {"homework.zip": zipped(inside)}


def cut_short(student: Student) -> None:
    text = nbformat.writes(student.notebook)
    student.notebook = None
    student.files = {"hw2_cg.ipynb": text[: text.index(student.signature) + 20].encode()}
    student.points, student.note = None, "cut short"


def draft_as_well(student: Student) -> None:
    student.files["zz draft.ipynb"] = nbformat.writes(answered(HW2, only="hw2-2-")).encode()
    student.note = "several notebooks"


def proof_under_the_title(student: Student) -> None:
    student.notebook.cells.insert(1, new_markdown_cell(student.take_proof()))


HABITS = [tidy, proof_at_the_end, proof_in_a_photograph, pasted_screenshot, ids_lost, colab_import]
HABITS += [only_a_pdf, task_retyped, shown_by_code, stub_left_below, ids_moved, helper_at_the_end]
HABITS += [zipped_by_a_mac, cut_short, draft_as_well, proof_under_the_title]


def students(size: int, own_code: bool = False) -> list[Student]:
    """Return a class. With `own_code` no two share their code, so that each has to be run."""
    everyone = []
    for number in range(size):
        student = Student(number, answered(HW2))
        student.evidence = student.signature
        cell(student.notebook, "hw2-1-written").source = f"{student.signature}\n\n{PROOF}"
        if own_code:
            cell(student.notebook, "hw2-2-code").source += f"\n# {student.signature}"
        HABITS[number % len(HABITS)](student)
        if student.notebook:
            student.files["hw2_cg.ipynb"] = nbformat.writes(student.notebook).encode()
        everyone.append(student)
    return everyone


def moodle(everyone: list[Student]) -> Files:
    return {
        f"{s.name}_{s.id}_assignsubmission_file{'_' * (s.number % 2)}/{name}": data
        for s in everyone
        for name, data in s.files.items()
    }


def is_late(student: Student) -> bool:
    return student.number % 5 == 1


def canvas(everyone: list[Student]) -> Files:
    return {
        f"{s.name.replace(' ', '').lower()}_{'LATE_' * is_late(s)}{s.id}_{s.id}{n}_{name}": data
        for s in everyone
        for n, (name, data) in enumerate(s.files.items())
    }


def receipt(
    name: str,
    user: str,
    typed: str = "There is no student submission text data for this assignment.",
) -> bytes:
    return (
        f"Name: {name} ({user})\nAssignment: Homework 2\n\nSubmission Field:\n{typed}\n\n"
        "Comments:\nThere are no student comments for this assignment.\n"
    ).encode()


def blackboard(everyone: list[Student]) -> Files:
    """Every fourth student makes two attempts."""
    title, files = "Homework_2 on the conjugate gradient method and the Krylov theorem", {}
    first = {"hw2_cg.ipynb": nbformat.writes(answered(HW2, only="hw2-2-")).encode()}
    for s in everyone:
        attempts = {"02": s.files} | ({"01": first} if s.number % 4 == 0 else {})
        for day, attempt in attempts.items():
            start = f"{title}_{s.id}_attempt_2026-10-{day}-14-03-22"
            files[f"{start}.txt"] = receipt(s.name, s.id)
            files |= {f"{start}_{name}": data for name, data in attempt.items()}
    return files


def gradescope(everyone: list[Student]) -> Files:
    records = {
        f"submission_{900 + s.number}": {
            ":submitters": [{":name": s.name, ":sid": s.id}],
            ":created_at": "2026-10-01 14:03:22.000000000 Z",
        }
        for s in everyone
    }
    files = {"submission_metadata.yml": yaml.safe_dump(records, allow_unicode=True).encode()}
    for s, folder in zip(everyone, records, strict=True):
        files |= {f"{folder}/{name}": data for name, data in s.files.items()}
    return {f"assignment_7_export/{name}": data for name, data in files.items()}


def zip_of_zips(everyone: list[Student]) -> Files:
    return {f"{s.id}-{s.name}.zip": zipped(s.files, gbk=True) for s in everyone}


LAYOUTS = [moodle, canvas, blackboard, gradescope, zip_of_zips]


def download(layout: Callable[[list[Student]], Files], everyone: list[Student], path: Path) -> Path:
    path.write_bytes(zipped(layout(everyone), gbk=layout is zip_of_zips))
    return path


def faults(everyone: list[Student], rows: list[dict[str, str]], run: Path) -> list[str]:
    """Return what is wrong with a run: a row, a score, a note, or work that has gone astray."""
    by_id = {row["id"]: row for row in rows}
    found = [] if len({row["student"] for row in rows}) == len(rows) == len(everyone) else ["rows"]
    answers = (run / "marking.html").read_text(encoding="utf-8").split("<h3>hw2-1-written, ")[1:]
    for s in everyone:
        row = by_id[s.id]
        (shown,) = [part for part in answers if part.startswith(f"{row['student']}: ")]
        page = (run / row["feedback"]).read_text(encoding="utf-8").partition("<script>")[0]
        checks = {
            "points": (row["automatic"] or "0") == str(s.points or 0),
            "note": s.note in row["notes"],
            "work": s.evidence in shown.partition("<h2>4. ")[0],
            "name": s.id in row["feedback"],
            "privacy": not any(other.signature in page for other in everyone if other is not s),
        }
        found += [f"{s.name}: {what}" for what, holds in checks.items() if not holds]
    return found

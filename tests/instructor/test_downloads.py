"""Whose each file is, in each platform's layout, and what an archive is not allowed to do."""

import io
import os
import random
import stat
import sys
import zipfile

import pytest
from classroom import contents, hand_in, owners_of

from benchmarks.simulation import untidy
from benchmarks.simulation.untidy import receipt, zipped
from instructor.assignments import Refusal
from instructor.downloads import archives
from instructor.roster import Person
from instructor.scoring import moodle
from instructor.scoring.publish import page_names

CLASS = untidy.students(7)


@pytest.fixture
def read(tmp_path):
    """Return the hand-ins in a download, which is given as bytes or as a map of its files."""

    def read(files, unpacked=False):
        if unpacked:
            for name, data in files.items():
                hand_in(tmp_path / "in" / name, data)
        else:
            hand_in(tmp_path / "in", files if isinstance(files, bytes) else zipped(files))
        return owners_of(tmp_path / "in", tmp_path / "deep" / "out").hand_ins

    return read


def owners(found):
    return {p.name: [upload.name for upload in each.uploads] for each in found for p in each.people}


def problems(found):
    return {u.file.label: u.file.problem for each in found for u in each.uploads if u.file.problem}


@pytest.mark.parametrize("layout", untidy.LAYOUTS)
@pytest.mark.parametrize("form", ["zip", "unpacked", "in a wrapper", "a folder with the zip"])
def test_each_person_gets_their_own_files(read, layout, form):
    files = layout(CLASS)
    if form == "in a wrapper":
        files = {f"hw2/{name}": data for name, data in files.items()}
    elif form == "a folder with the zip":
        files = {"download.zip": zipped(files)}
    found = read(files, unpacked=form in ("unpacked", "a folder with the zip"))
    by_id = {each.people[0].id: each for each in found}
    assert sorted(by_id) == [student.id for student in CLASS] and len(found) == len(CLASS)
    for student in CLASS:
        uploads = sorted(by_id[student.id].uploads, key=lambda upload: upload.time)
        assert {u.name: u.file.path.read_bytes() for u in uploads}.items() >= student.files.items()


def test_moodle_with_online_text_flat_names_and_namesakes(read):
    names = ["Student A_1_assignsubmission_file_/a.ipynb", "Student A_2_assignsubmission_file/b"]
    names += ["Student A_1_assignsubmission_onlinetext_/onlinetext.html"]
    names += ["Student B_3_assignsubmission_file_my_work.ipynb"]
    assert owners(read(dict.fromkeys(names, b"x"))) == {
        "Student A (1)": ["a.ipynb", "onlinetext.html"],
        "Student A (2)": ["b"],
        "Student B": ["my_work.ipynb"],
    }


def test_a_second_download_beside_the_first(read):
    first, late = zipped(untidy.moodle(CLASS[:3])), zipped(untidy.moodle(CLASS[2:4]))
    found = read({"1.zip": first, "2.zip": late}, unpacked=True)
    assert sorted(owners(found)) == sorted(student.name for student in CLASS[:4])


def test_blackboard_users_with_underscores_and_an_answer_in_the_receipt(read):
    start = "Home_work_{}_attempt_2026-10-01-14-03-22"
    files = {f"{start.format(user)}_a_b.ipynb": b"x" for user in ("s_1", "t_2")}
    files[f"{start.format('t_2')}.txt"] = receipt("Student T", "t_2", "My proof.")
    assert owners(read(files)) == {"Student T": ["receipt.txt", "a_b.ipynb"], "s_1": ["a_b.ipynb"]}


def test_a_gradescope_group_with_earlier_attempts(read):
    metadata = b"""---
submission_5:
  :submitters:
  - :name: Student A
    :sid: 007
  - :name: Student B
    :sid:
    :email: b@example.org
  :created_at: !ruby/object:ActiveSupport::TimeWithZone 2026-10-01 14:03:22.000000000 Z
  :history:
  - :id: 4
"""
    (group,) = read({"e/submission_metadata.yml": metadata, "e/submission_5/a.ipynb": b"x"})
    assert group.people == [Person("Student A", "007"), Person("Student B", "b@example.org")]
    assert "2 attempts" in group.notes[0] and group.uploads[0].time == "2026-10-01 14:03:22"


def test_names_that_only_look_like_a_platforms(read):
    names = ["hw_2_2026_a.ipynb", "hw_2_2026_b.ipynb", "c/hw.ipynb"]
    names += ["c/IMG_20261001_140322_1.jpg", "c/IMG_20261002_150433_1.jpg"]
    names += ["2026001-d/Student A_1_assignsubmission_file/hw.ipynb"]
    found = owners(read(dict.fromkeys(names, b"x")))
    assert list(found) == ["2026001-d", "c", "hw_2_2026_a", "hw_2_2026_b"] and len(found["c"]) == 3


@pytest.mark.parametrize(
    ("written", "name"),
    [("学生甲".encode("gbk"), "学生甲"), ("学生".encode(), "学生"), (b"\x82l\x8ave_b", "élève_b")]
    + [("学生誠".encode("gbk"), "学生誠")],  # its last byte is a backslash
)
def test_names_without_the_utf8_flag(read, written, name):
    slot = b"?" * len(written)
    archive = zipped({f"{slot.decode()}.ipynb": b"x"}).replace(slot + b".", written + b".")
    assert list(owners(read(archive))) == [name]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
@pytest.mark.parametrize("garble", [os.fsdecode, lambda data: data.decode("cp437")])
def test_gbk_names_that_were_garbled_in_unpacking(read, garble):
    found = read({garble("2026001-学生.ipynb".encode("gbk")): b"x"}, unpacked=True)
    assert found[0].people == [Person("2026001-学生", "2026001")]


def test_paths_and_links_lead_nowhere(read, tmp_path):
    private = hand_in(tmp_path / "private.txt", b"private")
    file, link = io.BytesIO(), zipfile.ZipInfo("b/link.txt")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    with zipfile.ZipFile(file, "w") as archive:
        for name in "../../up.txt", "a/..\\..\\back.txt", str(tmp_path / "absolute.txt"):
            archive.writestr(name, b"x")
        archive.writestr(link, str(private))
    assert problems(read(file.getvalue())) == {"b/link.txt": "a link, which is not followed"}
    outside = {p.name for p in contents(tmp_path) if not p.is_relative_to(tmp_path / "deep/out")}
    assert outside == {"in", "private.txt"}


@pytest.mark.skipif(sys.platform == "win32", reason="a link takes a privilege there")
def test_a_link_in_an_unpacked_folder_is_not_followed(read, tmp_path):
    (tmp_path / "in" / "a").mkdir(parents=True)
    (tmp_path / "in" / "a" / "proof.txt").symlink_to(hand_in(tmp_path / "private", b"private"))
    assert "a link" in problems(read({"b.ipynb": b"x"}, unpacked=True))["a/proof.txt"]
    assert list(contents(tmp_path / "deep").values()) == [b"x"]


def nested(depth):
    return zipped({"inner.zip": nested(depth - 1)} if depth else {"a.ipynb": b"x"})


@pytest.fixture
def small_limits(monkeypatch):
    for name, value in ("ZIP_BYTES", 2**20), ("ZIP_FILES", 20), ("FILES", 60), ("BYTES", 2**23):
        monkeypatch.setattr(archives, f"MAX_{name}", value)


HALF = zipped({"zeros": bytes(2**19)})
BAD_ZIPS = {
    "unpacks to more than 1 MB": zipped({"zeros": bytes(2**21)}),
    "unpacks to more than": zipped({f"{n}.zip": HALF for n in range(5)}),
    "more than 20 files": zipped({str(n): b"" for n in range(21)}),
    "zips deep": nested(5),
    "cut short": zipped({"a.ipynb": b"x"})[:-30],
    "damaged inside": zipped({"a.ipynb": b"x"}).replace(b"\xab\0\0", b"\xff\xff\xff"),
    "an empty zip": zipped({}),
}


@pytest.mark.parametrize("reason", BAD_ZIPS)
def test_one_bad_zip_does_not_stop_the_rest(read, small_limits, reason):
    found = read({"a.zip": BAD_ZIPS[reason], "b.zip": nested(2)})
    ((label, problem),) = problems(found).items()
    assert label.startswith("a.zip") and reason in problem
    assert owners(found)["b"] == ["inner.zip/inner.zip/a.ipynb"]


@pytest.mark.parametrize(
    ("download", "reason"),
    [
        (zipped({"zeros": bytes(2**21)}), "unpacks to more than 1 MB"),
        (zipped({str(n): b"" for n in range(61)}), "more than 60 files"),
        (b"PK\3\4", "download it again"),
    ],
    ids=["size", "count", "damage"],
)
def test_a_download_is_refused_before_any_of_it_is_unpacked(
    read, small_limits, tmp_path, download, reason
):
    with pytest.raises(Refusal, match=reason):
        read(download)
    assert not (tmp_path / "deep").exists()


def test_a_feedback_page_is_named_after_one_person_in_any_order():
    names = ["a/b", "a_b", "A_B", ".hidden", *(f"{'长' * 60}{n}{'长' * 60}" for n in "12")]
    people = [*map(Person, names), Person("长" * 200, "2026001")]
    pages = page_names(people)
    assert pages == page_names(people[::-1]) and "2026001" in pages[people[-1]]
    assert len({page.casefold() for page in pages.values()}) == len(people)
    assert all(len(p.encode()) < 255 and "/" not in p and p[0] != "." for p in pages.values())


def test_a_class_of_one_with_a_draft_beside_the_notebook(read):
    theirs = zipped({"draft.ipynb": b"x", "final.ipynb": b"y"})
    assert owners(read({"2026001-A.zip": theirs})) == {"2026001-A": ["draft.ipynb", "final.ipynb"]}
    a_class = zipped({"a.ipynb": b"x", "b.ipynb": b"y"})
    assert list(owners(read({"2026-hw2.zip": a_class}))) == ["a", "b"]


def test_one_notebook_is_a_download(tmp_path):
    path = hand_in(tmp_path / "student_a.ipynb", b"{}")
    assert list(owners(owners_of(path, tmp_path / "out").hand_ins)) == ["student_a"]


def test_loose_files_with_one_students_number_are_theirs(read):
    names = ["2026001-A.ipynb", "2026001-A (1).ipynb", "2026001_proof.pdf", "2026002-B.pdf"]
    names += ["20261001-C.ipynb", "20261001-D.ipynb", "20261001-E.pdf"]  # a date, for all three
    names += ["hw2 (1).ipynb", "hw2 (2).ipynb"]
    found = owners(read(dict.fromkeys(names, b"x")))
    assert sorted(found.pop("2026001-A")) == sorted(names[:3])
    assert sorted(found.values()) == sorted([name] for name in names[3:])


def test_moodles_feedback_is_split_into_zips_below_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(moodle, "MAX_BYTES", 25_000)
    sizes = [10_000] * 21 + [30_000, 10_000]
    pages = {
        f"{n}/page.html": hand_in(tmp_path / f"{n}.html", random.Random(n).randbytes(size))
        for n, size in enumerate(sizes)
    }
    moodle.write(tmp_path, pages)
    packed = []
    for number, path in enumerate(moodle.zips(tmp_path), 1):
        assert path.name == f"moodle-feedback-{number}-of-13.zip"
        with zipfile.ZipFile(path) as archive:
            assert path.stat().st_size <= 25_000 or archive.namelist() == ["21/page.html"]
            packed += [(name, archive.read(name)) for name in archive.namelist()]
    assert packed == [(name, path.read_bytes()) for name, path in pages.items()]

"""Every file belongs to one person or is listed, and no row holds two people's work."""

import random
from pathlib import Path

import pytest
from classroom import hand_in, owners_of, save, sheet

from benchmarks.simulation.untidy import zipped
from instructor.assignments import Refusal
from instructor.downloads.archives import File
from instructor.downloads.matching import Directory
from instructor.downloads.owners import sort_out
from instructor.downloads.unmatched import Decisions
from instructor.roster import Person

NO_DECISIONS = Decisions(Path(__file__).with_name("absent.csv"))


def shared(paths, roster=None, layout=None):
    """Return the paths in each row that has any, and under None those that are unmatched."""
    files = [File(tuple(path.split("/"))) for path in paths]
    directory = Directory(roster) if isinstance(roster, list) else roster
    found = sort_out(files, NO_DECISIONS, directory, layout)
    rows = {
        ", ".join(p.name for p in each.people): sorted(u.file.label for u in each.uploads)
        for each in found.hand_ins
    }
    rows[None] = sorted(each.file for each in found.unmatched)
    return {name: labels for name, labels in rows.items() if labels}


@pytest.mark.parametrize(
    "rows",
    [
        {n: [f"{n}/20261003-hw2.ipynb", f"{n}/20261005-hw2.ipynb"] for n in "ab"},
        {"20261003-a": ["20261003-a/hw2.ipynb"], "20261003-b": ["20261003-b/hw2.pdf"]},
        {"a": ["submissions/a/hw2.ipynb"], "b": ["submissions/b/hw2.ipynb"], None: ["README.txt"]},
        {"0012345": ["0012345-proof.pdf", "0012345.ipynb"]},
        {"anon_aB3xZ": ["LATE_anon_aB3xZ_4567_hw2.ipynb", "anon_aB3xZ_4568_proof.pdf"]},
        {"team_2": ["team_2_124_4568_hw2.ipynb"], "lee": ["lee_24_4569_0012345_hw2.ipynb"]},
        {"Default group": ["Default group_assignsubmission_file/hw2.ipynb"]},
        {"a": ["section1/a.ipynb"], "b": ["section1/b.ipynb"], "c": ["section2/c/hw2.ipynb"]},
        {"MA20101-a": ["MA20101-a.ipynb"], "MA20101-b": ["MA20101-b.pdf"]},
        {"lee": ["lee/draft.ipynb", "lee/final.ipynb"]},
        {"1": ["1/hw2.ipynb", "1/1.jpg", "1/2.jpg"], "2": ["2/hw2.ipynb"]},
    ],
    ids=lambda rows: next(iter(rows)),
)
def test_without_a_roster(rows):
    found = shared([path for paths in rows.values() for path in paths])
    assert found == {name: sorted(paths) for name, paths in rows.items()}


@pytest.mark.parametrize(
    ("paths", "layouts"),
    [
        (
            [f"hw2_20261003_001234{n}_{c}.ipynb" for n, c in enumerate("abc")],
            {"canvas": 1, "folders": 3},
        ),
        (["monday/a.ipynb", "monday/b.ipynb", "friday/c.ipynb"], {"folders": 2, "subfolders": 3}),
        (["x/a/hw2.ipynb", "x/b/hw2.pdf", "y/c/hw2.ipynb"], {"folders": 2, "subfolders": 3}),
        (["section1/a.ipynb", "section2/a.ipynb"], {"folders": 2, "subfolders": 2}),
    ],
)
def test_two_readings_are_shown_and_the_lecturer_chooses(paths, layouts):
    with pytest.raises(Refusal, match="--roster") as stop:
        shared(paths)
    for layout, students in layouts.items():
        assert f"--layout {layout}" in str(stop.value)
        assert len(shared(paths, layout=layout)) == students


def test_ids_are_read_from_the_right_place():
    paths = "0012345.ipynb", "team_2_124_4568_hw2.ipynb", "crew_3_125_4569_hw2.ipynb"
    files = [File((path,)) for path in paths]
    assert [h.people[0].id for h in sort_out(files[:2], NO_DECISIONS, None).hand_ins] == [
        "0012345",
        "124",
    ]
    canvas = Directory([Person("A", "124"), Person("B", "125")], "Canvas")
    assert shared(paths[1:], canvas) == {"A": [paths[1]], "B": [paths[2]]}


ROSTER = [
    Person("张伟", number="0012345"),
    Person("张伟", number="0012346"),
    Person("张三", number="0012347"),
    Person("Li Wei", number="0012348"),
    Person("Li Wei Ming", number="0012349", login="lwm@example.org"),
    Person("José Núñez", number="20261003"),
]


@pytest.mark.parametrize(
    ("path", "owner"),
    [
        ("hw2_20261005_12345.ipynb", "张伟 (0012345)"),
        ("张伟/0012346.ipynb", "张伟 (0012346)"),
        ("张伟.ipynb", None),
        ("第二次作业张三.ipynb", "张三"),
        ("张三丰.ipynb", None),
        ("0012347-张伟.ipynb", None),
        ("0099999-张三.ipynb", None),
        ("wei_li_final.ipynb", "Li Wei"),
        ("Li Wei-Ming.ipynb", "Li Wei Ming"),
        ("Li Wei Jie.ipynb", None),
        ("Li Wei/20261003-hw2.ipynb", "Li Wei"),
        ("stranger/20261003-hw2.ipynb", None),
        ("20261003.ipynb", "José Núñez"),
        ("nunezjose_124_4567_hw2.ipynb", "José Núñez"),
        ("zhangsan_124_4567_0012347.ipynb", "张三"),
        ("张伟_124_4567_hw2_0012346.ipynb", "张伟 (0012346)"),
        ("张三_12345_assignsubmission_file/hw2.ipynb", "张三"),
        ("HW_lwm_attempt_2026-10-01-14-03-22_hw2.ipynb", "Li Wei Ming"),
    ],
)
def test_with_a_roster(path, owner):
    assert path in shared([path, "README"], ROSTER)[owner]


def test_two_accounts_with_one_name_are_both_listed():
    paths = [f"张三_{n}_assignsubmission_file/hw2.ipynb" for n in (1, 2)]
    assert shared(paths, ROSTER) == {None: paths}


def test_a_moodle_group_is_not_the_participant_with_its_number():
    people = [Person("A", "1", group="Blue"), Person("B", "2", group="Blue"), Person("C", "3")]
    paths = ["Blue_3_assignsubmission_file/hw2.ipynb", "Red_2_assignsubmission_file/hw2.ipynb"]
    assert shared(paths, Directory(people, "Moodle")) == {"A, B": paths[:1], None: paths[1:]}


def test_what_the_lecturer_assigns_lasts_but_not_for_a_new_file_of_that_name(tmp_path):
    def run(files):
        found = owners_of(hand_in(tmp_path / "in.zip", zipped(files)), tmp_path, ROSTER)
        Decisions(listed).add(found.unmatched)
        return {h.people[0].number: len(h.uploads) for h in found.hand_ins if h.uploads}, found

    listed, files = tmp_path / "unmatched.csv", {"张伟.ipynb": b"1", "=x.txt": b""}
    files["张伟_7_assignsubmission_file/a.ipynb"] = b"2"
    assert run(files)[0] == {}
    rows = sheet(listed)
    assert "0012345 张伟; 0012346 张伟" in {row["may_be"] for row in rows}
    typed = {"张伟.ipynb": "12345", "'=x.txt": "ignore"}
    save(
        listed,
        [row | {"student": typed.get(row["file"], "0012346")} for row in rows],
        delimiter=";",
    )
    counts, found = run(files)
    assert counts == {"0012345": 1, "0012346": 1} and not found.unmatched
    counts, found = run(files | {"张伟.ipynb": b"3", "张伟_7_assignsubmission_file/b.pdf": b"4"})
    assert counts == {"0012346": 2} and [each.file for each in found.unmatched] == ["张伟.ipynb"]
    listed.write_bytes(listed.read_bytes().replace(b'"12345"', '"张伟"'.encode()))
    with pytest.raises(Refusal, match="not exactly one student"):
        run(files)


NAMES = [
    "张伟",
    "张伟",
    "张三",
    "张三丰",
    "王芳",
    "Li Wei",
    "Wei Li",
    "Li Wei Ming",
    "Ana Sá",
    "Bo",
]
FILES = ["hw2.ipynb", "20261003-hw2.ipynb", "20261005-hw2.ipynb", "proof.pdf", "IMG_2041.jpg"]
WRAPPERS = ["", "submissions/", "2026-hw2/", "数值分析/"]
PLATFORMS = [
    "{name}_{id}_assignsubmission_file/{file}",
    "{squashed}_{id}_{serial}_{file}",
    "HW 2_{number}_attempt_2026-10-01-14-03-22_{file}",
]
NUMBERED = [
    "{number}/{file}",
    "{number}-{name}.zip/{file}",
    "{name}_{number}_{file}",
    "20261003-{number}/{file}",
    "hw2_20261003_{number}_{name}_{file}",
    "section{section}/{number}/{file}",
    "{day}/{number} {name} {file}",
]
NAMED = ["{name}/{file}", "20261003-{name}/{file}", "{day}/{name}/{file}", "{name}_{file}"]


def generated(seed):
    """Return a roster, and whose each path is. One student may not be on the roster."""
    rng = random.Random(seed)
    numbers = rng.sample(range(10_000, 99_999), 8)
    people = [
        Person(name, number=f"00{number}")
        for name, number in zip(rng.sample(NAMES, rng.randint(2, 8)), numbers, strict=False)
    ]
    roster = people[rng.random() < 0.3 :]
    habits = rng.choice([[rng.choice(PLATFORMS)], [rng.choice(NUMBERED + NAMED)], NUMBERED + NAMED])
    wrapper, truth = rng.choice(WRAPPERS), {}
    for place, person in enumerate(people):
        # Nothing in a path can tell two namesakes apart if neither gives a number.
        alike = sum(sorted(p.name) == sorted(person.name) for p in people) > 1
        habit = rng.choice([h for h in habits if not alike or h not in NAMED] or NUMBERED)
        facts = {"id": 100 + place, "section": place % 2, "day": rng.choice(["monday", "friday"])}
        facts |= {"name": person.name, "number": person.number}
        facts["squashed"] = "".join(person.name.lower().split()[::-1])
        absent = place > 1 and rng.random() < 0.2
        for file in [] if absent else rng.sample(FILES, rng.randint(1, 3)):
            truth[wrapper + habit.format(file=file, serial=5000 + len(truth), **facts)] = person
    return roster, truth


def test_over_generated_classes_no_file_is_lost_and_none_goes_astray():
    matched = files = stops = 0
    for seed in range(2000):
        roster, truth = generated(seed)
        found = sort_out(
            [File(tuple(p.split("/"))) for p in truth], NO_DECISIONS, Directory(roster)
        )
        given = [(u.file.label, h.listed) for h in found.hand_ins for u in h.uploads]
        assert sorted([p for p, _ in given] + [u.file for u in found.unmatched]) == sorted(truth)
        assert sorted(p.number for h in found.hand_ins for p in h.people) == sorted(
            p.number for p in roster
        )
        for path, listed in given:
            # A namesake who is not on the roster, and gives no number, cannot be known.
            stranger = truth[path] not in roster and sorted(truth[path].name) == sorted(
                listed[0].name
            )
            assert listed == [truth[path]] or (stranger and truth[path].number not in path), seed
        for each in found.hand_ins:
            assert len({truth[u.file.label] for u in each.uploads}) <= 1, seed
        matched, files = matched + len(given), files + len(truth)
        try:
            rows = shared(truth)
        except Refusal as stop:
            assert str(stop).count("--layout") >= 2, seed
            stops += 1
            continue
        assert sorted(path for paths in rows.values() for path in paths) == sorted(truth), seed
        assert all(len({truth[p] for p in paths}) == 1 for row, paths in rows.items() if row), seed
    # Listing everything, or always stopping, would pass the checks above.
    assert matched > 0.8 * files and stops < 0.2 * 2000

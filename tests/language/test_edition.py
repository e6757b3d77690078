"""The Chinese edition as a student gets it."""

import json
import re

import pytest
from repo import DOCS, HOMEWORK, LESSONS

from cglab import check, explorers, language, practice
from cglab._cli import main
from cglab.language import documents
from cglab.practice.kinds import KINDS
from tools.translations import catalogues, sources

NAMES = {"Gram", "Schmidt", "Cholesky", "Wolfe", "Fletcher", "Reeves", "Polak", "Ritz"}


@pytest.mark.slow
def test_everything_is_translated_and_true_to_its_source():
    known = catalogues.read_all()
    lists = (catalogues.to_do(texts, known) for texts in sources.by_catalogue().values())
    assert [(text.english[:60], reason) for each in lists for text, reason in each] == []


def title(folder, path):
    return json.loads((folder / "notebooks" / path.name).read_bytes())["cells"][0]["source"][0]


def test_a_copy_remembers_its_language_and_a_change_of_it_keeps_edited_files(tmp_path):
    assert main(["copy", str(tmp_path), "--lang", "zh"]) == 0
    edited = tmp_path / "notebooks" / LESSONS[1].name
    edited.write_bytes(mine := edited.read_bytes().replace(b"# 01.", b"# My 01."))
    (tmp_path / "notebooks" / LESSONS[0].name).unlink()
    main(["copy", str(tmp_path)])
    assert title(tmp_path, LESSONS[0]) == "# 00. 从这里开始\n"
    for arguments in (["--lang", "en"], []):
        main(["copy", str(tmp_path), *arguments])
        assert (tmp_path / "notebooks" / LESSONS[0].name).read_bytes() == LESSONS[0].read_bytes()
        assert edited.read_bytes() == mine
    assert language.current() == "en"


def test_every_link_to_a_heading_finds_it_in_a_chinese_copy(tmp_path):
    main(["copy", str(tmp_path), "--lang", "zh"])
    files = [*tmp_path.glob("**/*.ipynb"), *tmp_path.glob("**/*.md")]
    assert len(files) > len(LESSONS + HOMEWORK + DOCS)
    prose = {path: documents.prose(path) for path in files}
    for path, text in prose.items():
        for name, anchor in re.findall(r"\]\(([^):#]*\.ipynb)#([^)]+)\)", text):
            headings = re.findall(r"^#+ (.*)", prose[(path.parent / name).resolve()], re.M)
            wanted = documents.unquote(anchor)
            assert wanted in [heading.replace(" ", "-") for heading in headings], (path.name, name)


def test_a_wrong_beta_gets_a_chinese_hint():
    with language.using("zh"), pytest.raises(AssertionError) as hint:
        check.beta(lambda g_new, g, p: (g @ g) / (g_new @ g_new), "FR")
    assert "提示" in str(hint.value)
    assert set(language.english_words(str(hint.value))) <= {"beta"}


@pytest.mark.parametrize("kind", KINDS)
def test_a_pencil_problem_leaves_no_english(kind):
    with language.using("zh"):
        problem = KINDS[kind].make(1)
        first = next(iter(problem.quantities.values()))
        reply = problem.check(**{first.name: [97] * len(first.value)}).message
        assert set(language.english_words(problem.statement + problem.solution() + reply)) <= NAMES
        assert "共轭" in practice.questions(1)[0].text


@pytest.mark.slow
@pytest.mark.parametrize("name", explorers.__all__)
def test_an_explorers_report_leaves_no_english(name):
    explorer = getattr(explorers, name)()
    start = {key: control.value for key, control in explorer.controls.items()}
    ends = [{key: end} for key, control in explorer.controls.items() for end in control.extremes]
    for change in [{}, *ends[:4]]:
        values = start | change
        stage = explorer.new_stage(explorer.stage_key(values))
        with explorer.moving_parts(stage, values) as (_, report), language.using("zh"):
            assert set(language.english_words(language.translate(report))) <= NAMES, report

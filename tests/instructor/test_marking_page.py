"""The marking page and the static pages in Chromium, with the real command on loopback."""

import http.client
import shutil
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest
from classroom import answered, cell, grade, hand_in, save, scores, sheet
from playwright.sync_api import expect

from benchmarks.simulation import browsing
from benchmarks.simulation.browsing import enter, open_page, settle
from benchmarks.simulation.untidy import HW2, PROOF, encoded, photograph
from instructor.__main__ import main

expect.set_options(timeout=browsing.PATIENCE)
RUNS = "window.ran = 1"
SVG = f'<svg xmlns="http://www.w3.org/2000/svg" onload="{RUNS}"><script>{RUNS}</script></svg>'
MARKUP = rf"""<script>{RUNS}</script> <img src=x onerror="{RUNS}"> [link](javascript:{RUNS})
$\href{{javascript:{RUNS}}}{{x}}$ $\def\beta{{\text{{changed}}}}$ ![a](attachment:a.svg)"""


def written(text, **pasted):
    notebook = answered(HW2, only="1-written")
    cell(notebook, "hw2-1-written").update(source=text, **pasted)
    return notebook


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    root = tmp_path_factory.mktemp("page")
    pasted = {"a.svg": {"image/svg+xml": encoded(SVG.encode())}}
    hand_in(root / "in/student_a.ipynb", written(PROOF))
    hand_in(root / "in/student_b <b>/hw2.ipynb", written(MARKUP, attachments=pasted))
    hand_in(root / "in/student_b <b>/student_b.svg", SVG.encode())
    hand_in(root / "in/student_b <b>/student_b.html", f"<script>{RUNS}</script>".encode())
    hand_in(root / "in/student_c/hw2.ipynb", written(r"$\beta \in \R$"))
    hand_in(root / "in/student_c/student_c.jpg", photograph("proof", "jpeg"))
    grade(HW2, root / "in", root / "out")
    return root


@pytest.fixture(scope="module")
def browser(first_run, chromium):  # after grading, since Playwright occupies the event loop
    with browsing.chromium() as context:
        yield context


@pytest.fixture(scope="module")
def served(first_run, tmp_path_factory):
    out = shutil.copytree(first_run / "out", tmp_path_factory.mktemp("served") / "out")
    with browsing.marking(out) as address:
        yield out, address


@pytest.fixture
def out(served, first_run):
    """The served folder, with no marks yet."""
    shutil.copy(first_run / "out" / "marks.csv", served[0])
    (served[0] / "marks.log").unlink(missing_ok=True)
    return served[0]


@pytest.fixture
def page(browser, served, out):
    page = open_page(browser, served[1])
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    for each in browser.pages:
        each.close()
    assert not errors


def regrade(download, out):
    """In a thread, since Playwright occupies this one's event loop."""
    with ThreadPoolExecutor() as pool:
        return pool.submit(grade, HW2, download, out).result()


def marks(out):
    return [(row["mark"], row["comment"]) for row in sheet(out / "marks.csv")]


def press(page, key):
    page.keyboard.press(key)
    settle(page)


def test_a_task_is_marked_from_the_keyboard_and_the_results_are_written(page, out):
    expect(page.locator("#answer mjx-container").first).to_be_visible()
    expect(page.locator("#rubric")).to_contain_text("base case")
    page.keyboard.type("7,5")
    page.keyboard.press("Tab")
    page.keyboard.type("Why?")
    press(page, "Enter")
    assert marks(out)[0] == ("7.5", "Why?")
    expect(page.locator("#progress")).to_have_text("1 of 3 marked")
    page.keyboard.press("Alt+1")
    press(page, "ArrowDown")  # moving on saves too
    page.wait_for_selector("#answer img")
    assert page.locator("#answer img").evaluate("img => img.decode().then(() => img.naturalWidth)")
    page.keyboard.press("f")
    press(page, "Enter")
    assert marks(out)[:3] == [("7.5", "Why?"), ("7.5", "Why?"), ("14", "")]
    expect(page.locator("#part")).to_have_value("hw2-4-written")
    page.click("#publish")
    expect(page.locator("#published")).to_contain_text("still await a mark: 2")
    rows = scores(max(out.glob("run-*"))).values()
    assert [row["total"] for row in rows] == ["7.5", "7.5", "14"]


def test_a_bad_mark_is_refused_and_stays_on_the_screen(page, out):
    enter(page, "15", "Kept.")
    expect(page.locator("#status")).to_contain_text("from 0 to 14")
    assert page.input_value("#comment") == "Kept." and marks(out)[0] == ("", "")


@pytest.mark.parametrize("part", ["hw2-2-iterates", "hw2-4-written"])
def test_an_override_needs_a_reason_and_outlives_a_regrade(page, out, first_run, part):
    page.select_option("#part", part)
    settle(page)
    page.click("#people button:has-text('student_a')")
    settle(page)
    expect(page.locator("#verdict")).to_contain_text("The grader gave 0.")
    enter(page, "2")
    expect(page.locator("#status")).to_contain_text("Give a reason")
    enter(page, "2", "Shown in class.")
    run = regrade(first_run / "in", out)
    row = scores(run)["student_a.ipynb"]
    assert row[part] == row["total"] == "2" and "from 0 to 2: Shown in class." in row["notes"]
    assert "marker: Shown in class." in (run / row["feedback"]).read_text(encoding="utf-8")


@pytest.mark.parametrize(("button", "kept"), [("#keep-theirs", "3"), ("#keep-mine", "4")])
def test_a_second_tab_is_never_overwritten_in_silence(page, browser, served, out, button, kept):
    enter(open_page(browser, served[1]), "3")
    enter(page, "4")
    expect(page.locator("#conflict")).to_contain_text("has become 3")
    assert marks(out)[0][0] == "3"
    page.click(button)
    settle(page)
    assert marks(out)[0][0] == page.input_value("#points") == kept


def test_marks_that_a_spreadsheet_saved_over_can_be_put_back(page, out):
    rows = sheet(out / "marks.csv")
    enter(page, "3")
    rows[2]["mark"] = "5"
    save(out / "marks.csv", rows)
    press(page, "n")
    expect(page.locator("#warnings")).to_contain_text("have gone from marks.csv: 1")
    page.click("#restore")
    expect(page.locator("#lost")).to_be_hidden()
    assert [mark for mark, _ in marks(out)[:3]] == ["3", "", "5"]


def test_a_mark_survives_a_crash_and_the_page_says_when_it_cannot_save(browser, out):
    with browsing.marking(out) as address:
        page = open_page(browser, address)
        enter(page, "3")
    enter(page, "4")
    expect(page.locator("#status")).to_contain_text("nothing was saved")
    with browsing.marking(out, urlsplit(address).port):
        enter(page, "4")
        expect(page.locator("#status")).to_contain_text("The mark command has been restarted")
    assert [mark for mark, _ in marks(out)[:2]] == ["3", ""]
    page.close()


def type_ahead(page, *keys):
    """Press keys while the server has yet to answer the first."""
    held = []
    page.route("**/api/save", lambda route: held.append(route), times=1)
    for key in keys:
        page.keyboard.press(key)
    while not held:
        page.evaluate("0")
    held[0].continue_()
    settle(page)


def test_marks_typed_without_a_pause_all_reach_their_students(page, out):
    type_ahead(
        page, *"11", "Enter", *"19", "Backspace", "2", "Tab", *"no f", "Enter", *"13", "Enter"
    )
    assert marks(out)[:3] == [("11", ""), ("12", "no f"), ("13", "")]


def test_keys_typed_after_a_refused_mark_are_named_and_land_on_nobody(page, out):
    type_ahead(page, *"15", "Enter", *"12", "Enter")
    expect(page.locator("#status")).to_contain_text("were not used: 1 2 Enter")
    assert marks(out)[:2] == [("", "")] * 2 and page.input_value("#points") == "15"


def show(page, student):
    page.click(f"#people button:has-text('{student}')")
    settle(page)


def test_a_tab_that_enters_the_mark_it_shows_learns_that_it_has_changed(page, browser, served, out):
    enter(page, "3")
    other = open_page(browser, served[1])
    for each in page, other:
        show(each, "student_a")
    enter(other, "5")
    press(page, "Enter")
    expect(page.locator("#conflict")).to_contain_text("has become 5")
    enter(page, "15")  # a refusal in between must not jam the page
    page.click("#keep-theirs")
    settle(page)
    assert page.input_value("#points") == marks(out)[0][0] == "5"
    enter(page, "6")
    assert marks(out)[0][0] == "6"


def test_a_comment_keeps_its_key_however_often_it_is_used(page, out):
    enter(page, "1", "First.")
    enter(page, "2", "Second.")
    press(page, "Alt+2")
    press(page, "Enter")
    page.select_option("#part", "hw2-1-written")
    settle(page)
    expect(page.locator("#comments button")).to_have_text(["Alt 11 First.", "Alt 22 Second."])
    assert marks(out)[2] == ("2", "Second.")


def test_a_deduction_asks_for_a_reason_and_the_banner_goes_with_the_next_mark(page):
    page.keyboard.type("3")
    assert "Why" in page.get_attribute("#comment", "placeholder")
    press(page, "Enter")
    expect(page.locator("#status")).to_contain_text("no reason for the deduction")
    page.click("#publish")
    expect(page.locator("#published")).to_contain_text("in the list: 1")
    settle(page)
    assert page.is_visible("#published")
    enter(page, "4", "Why?")
    assert page.is_hidden("#published")


def test_a_changed_answer_shows_its_old_mark_and_one_key_keeps_it(browser, first_run, tmp_path):
    root = shutil.copytree(first_run, tmp_path / "class")
    out = root / "out"
    rows = sheet(out / "marks.csv")
    save(out / "marks.csv", [row | {"mark": "7", "comment": "Why?"} for row in rows])
    hand_in(root / "in/student_a.ipynb", written(PROOF.replace("3 and 4", "3 and 5")))
    with browsing.marking(out) as address:
        page = open_page(browser, address)
        regrade(root / "in", out)  # while the page is open
        page.reload()
        settle(page)
        expect(page.locator("#was")).to_contain_text("You gave 7, “Why?” to an earlier version")
        expect(page.locator("#changes .old")).to_contain_text("3 and 4")
        expect(page.locator("#changes .new")).to_contain_text("3 and 5")
        press(page, "k")
        expect(page.locator("#status")).to_contain_text("Everything is marked")
    page.close()
    assert marks(out)[-1] == ("7", "Why?") and len(marks(out)) == len(rows) + 1


def test_a_comment_on_an_automatic_part_reaches_the_student(page, out):
    page.select_option("#part", "hw2-2-iterates")
    settle(page)
    enter(page, "", "See me.")
    page.click("#publish")
    page.wait_for_selector("#published")
    assert "See me." in next(max(out.glob("run-*")).glob("feedback/student_a*")).read_text("utf-8")


def test_names_can_be_hidden(page):
    page.check("#hide")
    for _ in range(3):
        settle(page)
        assert "student_" not in page.inner_text("body")
        page.keyboard.press("ArrowDown")
    settle(page)
    page.uncheck("#hide")
    expect(page.locator("#people")).to_contain_text("student_b <b>")


def test_nothing_of_a_students_runs_or_reaches_the_next_answer(page, browser):
    press(page, "ArrowDown")
    expect(page.locator("#answer")).to_contain_text(f"<script>{RUNS}</script>")
    assert not page.locator("#answer :is(script, [onerror], a[*|href^=javascript])").count()
    for link in page.locator("#answer .file a").all():
        with browser.expect_page() as opened:
            link.click()
        assert RUNS in opened.value.inner_text("body") and not opened.value.evaluate("window.ran")
    page.click("#people button:has-text('student_c')")
    settle(page)
    assert page.locator("#answer [data-c='1D6FD']").count() == 1  # the letter beta
    assert page.locator("#answer [data-c='211D']").count() == 1  # KaTeX's short name for the reals
    assert not page.evaluate("window.ran")


def test_the_static_pages_typeset_offline_and_run_nothing_else(browser, first_run, tmp_path):
    run = first_run / "out" / "run-001"
    alone = shutil.copy(next(run.glob("feedback/student_b*")), tmp_path / "sent.html")
    for path in alone, next(run.glob("feedback/student_a*")), run / "marking.html":
        page, asked = browser.new_page(), []
        page.on("request", lambda request, asked=asked: asked.append(request.url))
        page.goto(path.as_uri())
        expect(page.locator("mjx-container svg, math").first).to_be_visible()
        assert not page.evaluate("window.ran") and all(url.startswith("file:") for url in asked)
        page.close()


@pytest.mark.slow
def test_the_server_answers_only_to_its_token_and_its_own_name(served):
    address = urlsplit(served[1])
    base = address.path.removesuffix("page/")

    def status(path, method="GET", **headers):
        connection = http.client.HTTPConnection(address.hostname, address.port)
        connection.request(method, path, headers=headers)
        code = connection.getresponse().status
        connection.close()
        return code

    assert (address.hostname, status(address.path)) == ("127.0.0.1", 200)
    assert status("/") == status("/wrong/page/") == status("/wrong/api/publish", "POST") == 403
    assert status(address.path, Host="example.org") == 403
    assert status(f"{base}files/..%2Fmarks.csv") != 200 != status(f"{base}page/../../marks.csv")


def test_mark_before_grade_says_what_to_do(tmp_path, capsys):
    assert main(["mark", str(tmp_path)]) == 1
    assert "python -m instructor grade" in capsys.readouterr().err

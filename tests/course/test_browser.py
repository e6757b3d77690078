"""The course in real JupyterLab, started by `cglab lab` on loopback, in Chromium."""

import json
import os
import re
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright
from repo import DOCS, HOMEWORK, LESSONS, PRACTICE, ROOT, by_name

from book.chromium import FLAGS
from cglab._cli import main
from cglab.delivery import deliver

PATIENCE = 120  # seconds, for a busy machine
CONFIG = {  # no news or update checks; `jupyterapp` lets the test give JupyterLab commands
    "LabApp": {
        "expose_app_in_browser": True,
        "news_url": None,
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "extension_manager": "readonly",
    }
}
SHOWN = ".jp-Document"
NO_MARKUP_LEFT = """
shown => [...document.querySelectorAll(shown + ' .jp-RenderedMarkdown')].every(node => {
    const copy = node.cloneNode(true);
    copy.querySelectorAll('code, .jp-InternalAnchorLink').forEach(part => part.remove());
    return !/\\$|\\*\\*/.test(copy.textContent);
})"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("jupyter")


@pytest.fixture(scope="module")
def address(chromium, home):
    (home / "jupyter_lab_config.json").write_text(json.dumps(CONFIG), "utf-8")
    (home / "elsewhere").mkdir()
    elsewhere = str(home / "elsewhere")  # a user's own settings, which must not hide the course
    usual = {
        "ServerApp": {"root_dir": elsewhere, "preferred_dir": elsewhere},
        "FileContentsManager": {"root_dir": elsewhere, "preferred_dir": elsewhere},
        "AsyncLargeFileManager": {"root_dir": elsewhere},
    }
    (home / "jupyter_server_config.json").write_text(json.dumps(usual), "utf-8")
    settings = home / "settings/@jupyterlab/notebook-extension/tracker.jupyterlab-settings"
    settings.parent.mkdir(parents=True)
    settings.write_text('{"windowingMode": "none"}', "utf-8")  # render off-screen cells too
    folders = {
        "JUPYTER_CONFIG_DIR": home,
        "JUPYTER_DATA_DIR": home / "data",
        "JUPYTERLAB_SETTINGS_DIR": home / "settings",
        "JUPYTERLAB_WORKSPACES_DIR": home / "workspaces",
    }
    command = [sys.executable, "-m", "cglab", "lab", home / "course", "--no-browser"]
    env = os.environ | {name: str(folder) for name, folder in folders.items()}
    with open(home / "log", "wb") as log:
        server = subprocess.Popen(command, env=env, stdin=subprocess.DEVNULL, stderr=log)
    try:
        deadline = time.monotonic() + PATIENCE
        pattern = r"http://127\.0\.0\.1:\d+/\S*\?token=\w{32,}\s"  # loopback, and with a token
        while not (found := re.search(pattern, said := (home / "log").read_text("utf-8"))):
            assert server.poll() is None and time.monotonic() < deadline, said
            time.sleep(0.2)
        yield found[0].strip()
    finally:
        server.terminate()
        server.wait(PATIENCE)


@pytest.fixture(scope="module")
def page(chromium, address):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        page = browser.new_page(viewport={"width": 1300, "height": 1000})
        page.set_default_timeout(1000 * PATIENCE)
        expect.set_options(timeout=1000 * PATIENCE)
        page.goto(address)
        expect(page.locator(f"{SHOWN} h1").first).to_contain_text("00. Start here")
        page.evaluate("jupyterapp.restored.then(() => null)")
        yield page
        browser.close()


def command(page, name, **arguments):
    page.evaluate(
        "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }",
        [name, arguments],
    )


def open_alone(page, path, kernel=False, folder=""):
    page.evaluate("[...jupyterapp.shell.widgets('main')].forEach(tab => tab.dispose())")
    name = folder + path.relative_to(ROOT).as_posix()
    factory = "Notebook" if path.suffix == ".ipynb" else "Markdown Preview"
    start = {"shouldStart": kernel}
    command(page, "docmanager:open", path=name, factory=factory, kernelPreference=start)
    current = "jupyterapp.shell.currentWidget"
    page.wait_for_function(f"name => {current}?.context?.path == name", arg=name)
    expect(page.locator(f"{SHOWN} h1").first).to_be_attached()
    if kernel:
        page.wait_for_function(f"{current}.sessionContext.session?.kernel?.status == 'idle'")


def test_a_slider_changes_the_picture_in_place_and_saving_keeps_the_still(page, home):
    open_alone(page, LESSONS[0], kernel=True)
    command(page, "notebook:run-all-cells")
    picture = page.locator(f"{SHOWN} img.widget-image")
    picture.scroll_into_view_if_needed()
    pictures = page.locator(f"{SHOWN} .jp-OutputArea img")
    page.wait_for_function("image => image.naturalWidth > 0", arg=picture.element_handle())
    count, size, before = pictures.count(), picture.bounding_box(), picture.screenshot()

    source = picture.get_attribute("src")
    page.locator(f"{SHOWN} .noUi-handle").first.press("End")
    expect(page.locator(f"{SHOWN} .widget-readout").first).to_have_text(re.compile(r"^10+$"))
    expect(picture).not_to_have_attribute("src", source)
    picture.evaluate("image => image.decode()")

    assert picture.screenshot() != before
    assert pictures.count() == count
    assert all(picture.bounding_box()[side] == size[side] for side in ("width", "height"))
    assert page.locator(f"{SHOWN} [data-mime-type$='stderr']").count() == 0

    command(page, "docmanager:save")
    saved = (home / "course/notebooks" / LESSONS[0].name).read_text(encoding="utf-8")
    assert saved != LESSONS[0].read_text(encoding="utf-8")
    assert "<explorer: " in saved and "widget-view" not in saved

    advice = page.locator(f"{SHOWN} .cglab-frozen")
    expect(advice).to_be_hidden()
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    expect(advice).to_be_visible()
    expect(advice).to_contain_text("Run its cell again")


@pytest.mark.parametrize("path", [LESSONS[4], HOMEWORK[1]], ids=by_name)
def test_a_notebook_that_was_only_opened_and_saved_still_gets_updates(page, home, path):
    open_alone(page, path, kernel=True)
    page.wait_for_function(
        "jupyterapp.shell.currentWidget.model.getMetadata('language_info').version"
    )
    command(page, "docmanager:save")
    name = path.relative_to(ROOT).as_posix()
    assert (home / "course" / name).read_bytes() != path.read_bytes()
    later = path.read_bytes().replace(b"conjugate", b"Conjugate")
    deliver(home / "course", [(name, later)])
    assert (home / "course" / name).read_bytes() == later != path.read_bytes()


def test_a_practice_box_is_typed_in_and_checked(page):
    open_alone(page, PRACTICE, kernel=True)
    command(page, "notebook:run-all-cells")
    sheet = page.locator(f"{SHOWN} .widget-vbox", has_text="CG with two unknowns")
    sheet.locator("input").first.press_sequentially("100, 100")
    sheet.get_by_role("button", name="Check").click()
    reply = sheet.locator("p", has_text="The first wrong quantity")
    expect(reply.locator("mjx-container")).to_have_count(1)


@pytest.mark.parametrize("path", [*LESSONS, PRACTICE, *HOMEWORK, *DOCS], ids=by_name)
def test_before_it_is_run_its_pictures_and_mathematics_show(page, path):
    open_alone(page, path)
    if path.suffix == ".ipynb":
        cells = nbformat.read(path, as_version=4).cells
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        stored = sum("image/png" in output.get("data", {}) for output in outputs)
        prose = sum(cell.cell_type == "markdown" for cell in cells)
        expect(page.locator(f"{SHOWN} .jp-MarkdownOutput")).to_have_count(prose)
        expect(page.locator(f"{SHOWN} .jp-RenderedImage img")).to_have_count(stored)
    page.wait_for_function(NO_MARKUP_LEFT, arg=SHOWN, polling=200)
    faults = page.locator(SHOWN).locator("mjx-merror, mjx-container [mathcolor=red]")
    assert faults.all_text_contents() == []
    assert page.locator(f"{SHOWN} .jupyter-widgets").count() == 0


@pytest.fixture(scope="module")
def chinese(home):
    main(["copy", str(home / "course/zh"), "--lang", "zh"])


@pytest.mark.parametrize("path", LESSONS + HOMEWORK, ids=by_name)
def test_bold_and_formulas_render_beside_chinese_punctuation(page, chinese, path):
    open_alone(page, path, folder="zh/")
    prose = sum(cell.cell_type == "markdown" for cell in nbformat.read(path, as_version=4).cells)
    expect(page.locator(f"{SHOWN} .jp-MarkdownOutput")).to_have_count(prose)
    expect(page.locator(f"{SHOWN} .jp-MarkdownOutput").first).to_contain_text("。")
    page.wait_for_function(NO_MARKUP_LEFT, arg=SHOWN, polling=200)
    assert page.locator(SHOWN).locator("mjx-merror").all_text_contents() == []

"""Draw the book's pictures on every core, in the current language."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from book import controls, frames, gallery, live
from cglab import explorers, language
from cglab.gallery import batches, every_name


def draw(store: Path, site: Path, quick: bool, figures: bool = True) -> dict[str, str]:
    """Put the frames, and the gallery's `figures`, in `site`, and return each explorer's HTML.

    A further edition names the same `store` and `site`, and adds only the frames that hold words.
    """
    folder = site / "frames"
    framed = [name for name in explorers.__all__ if name not in live.TEXTS]
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:

        def submit(*job: Any) -> Any:
            return pool.submit(_in_language, language.current(), *job)

        names = {
            submit(gallery.draw, batch, store, site, quick): ", ".join(batch)
            for batch in batches(every_name() if figures else [])
        }
        films = {name: submit(frames.render, name, store, folder, quick) for name in framed}
        names |= {job: name for name, job in films.items()}
        for number, job in enumerate(as_completed(names), start=1):
            job.result()
            print(f"picture {number} of {len(names)}: {names[job]}", flush=True)
    html = {name: controls.explorer_html(name, job.result()) for name, job in films.items()}
    return html | {name: controls.explorer_html(name) for name in live.TEXTS}


def _in_language(lang: str, function: Callable[..., Any], *arguments: Any) -> Any:
    with language.using(lang):
        return function(*arguments)

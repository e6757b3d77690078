"""The book's own words: its buttons, its search and its slides. `say` translates them."""

from cglab import language

# For the browser's scripts, which get them in the current language.
IN_SCRIPTS = {
    "found": "Sections found: {0}",
    "nothing": "Nothing was found. Try fewer words, or a part of a word.",
    "enlarge": "Enlarge the picture",
    "shrink": "Fit the picture to the page",
    "unsaved": "The notebook could not be read. Is the book's folder complete?",
}
TEXTS = IN_SCRIPTS | {
    "title": "Conjugate gradients",
    "lessons": "Lessons",
    "practice": "Practice",
    "homework": "Homework",
    "reference": "Reference",
    "search": "Search the book",
    "notebook": "Notebook",
    "handout": "PDF handout",
    "slides": "Slides",
    "wheel": "The course's package (.whl)",
    "set-up": "How to set up",
    "upload": "Notebook to upload to Colab",
    "colab": "Open in Colab",
    "show code": "Show the code",
    "hide code": "Hide the code",
    "described": "Figure {0}, described below",
    "start": "**To start.** This page cannot run code. Install Python 3.11 or later, and save the "
    "course's package with the button above. Run these commands in the folder where you saved "
    "it. Then open `{0}` in JupyterLab.",
    "translated": "*This edition was translated and checked by language models. No native "
    "lecturer has reviewed it. Where it differs from the English, the English counts. Code and the "
    "reference pages stay in English.*",
    "english figures": "These files have English labels. `cglab figures DIR --lang {0}` writes "
    "them in this language.",
    "in the lesson": "In the lesson",
    "questions": "Concept questions",
    "print": "Version to print",
    "keys": "Arrow keys or a clicker turn the slides. F fills the screen.",
}


def say(name: str, *blanks: object) -> str:
    """Return a text in the current language. A blank that is not given stays, for a script."""
    text = language.translate(TEXTS[name])
    return text.format(*blanks) if blanks else text

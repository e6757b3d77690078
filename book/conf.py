"""Settings for Sphinx. The build passes its choices in the environment."""

import json
import os

from book.words import IN_SCRIPTS, say
from cglab.language import ENGLISH, current, use

use(os.environ.get("CGLAB_BOOK_LANGUAGE", ENGLISH))
language = {"zh": "zh_CN"}.get(current(), current())  # for the theme's own words
_OTHER_EDITION = {
    ENGLISH: {"name": "中文", "language": "zh", "way": "zh/"},
    "zh": {"name": "English", "language": ENGLISH, "way": "../"},
}

project = "cglab"
html_title = say("title")
extensions = ["myst_nb", "book.formulas", "book.search"]

nb_execution_mode = "off"  # the notebooks' outputs are committed
nb_render_markdown_format = "myst"  # so that printed tables are tables
nb_code_prompt_show, nb_code_prompt_hide = say("show code"), say("hide code")
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 4
highlight_language = "text"
smartquotes = False

html_theme = "sphinx_book_theme"
html_theme_options = {
    "use_download_button": False,
    "use_fullscreen_button": False,
    "back_to_top_button": False,  # it covers a line on a phone
    "search_bar_text": say("search"),
    "article_header_end": ["edition.html", "article-header-buttons.html"],
    "footer_content_items": [],
    "navbar_persistent": [],  # a second search box
}
html_context = {
    "default_mode": "auto",  # light or dark, as the device is
    "other_edition": os.environ.get("CGLAB_BOOK_BILINGUAL") and _OTHER_EDITION[current()],
    "words": json.dumps({name: say(name) for name in IN_SCRIPTS}),
}
templates_path = ["templates"]
html_additional_pages = {"search": "search.html"}
html_static_path = ["static"]
html_css_files = ["book.css", "explorer.css", "practice.css"]
_BEFORE_MATHJAX = {"defer": "defer", "priority": 400}
html_js_files = ["explorer.js", "breaks.js", "reading.js", ("search.js", _BEFORE_MATHJAX)]
html_copy_source = html_show_copyright = html_use_index = False

mathjax_path = "mathjax/tex-chtml.js"
mathjax3_config = {"options": {"enableMenu": False}}  # some of its entries load from the web

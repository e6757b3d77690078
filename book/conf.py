"""Settings for Sphinx."""

project = "cglab"
html_title = "Conjugate gradients"
extensions = ["myst_nb", "book.formulas"]

nb_execution_mode = "off"  # the notebooks' outputs are committed
nb_render_markdown_format = "myst"  # so that printed tables are tables
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 4
highlight_language = "text"
smartquotes = False

html_theme = "sphinx_book_theme"
html_theme_options = {
    "use_download_button": False,
    "use_fullscreen_button": False,
    "footer_content_items": [],
    "navbar_persistent": [],  # a second search box
}
html_context = {"default_mode": "light"}  # as the pictures are
html_static_path = ["static"]
html_css_files = ["book.css", "practice.css"]
html_js_files = ["explorer.js", "search.js"]
html_copy_source = html_show_copyright = html_use_index = False

mathjax_path = "mathjax/tex-chtml.js"
mathjax3_config = {"options": {"enableMenu": False}}  # some of its entries load from the web

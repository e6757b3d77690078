"""Every figure that a lesson shows must be fit for a slide. Each kernel loads this file."""

from matplotlib.text import Text

from cglab.plots import Picture

SLIDE = (13.33, 7.5)  # inches
LEAST_POINTS = 14


def assert_fit_for_a_slide(picture):
    picture.draw_without_rendering()
    zoom = min(SLIDE / picture.get_size_inches())
    texts = [text for text in picture.findobj(Text) if text.get_text() and text.get_visible()]
    smallest = min(texts, key=Text.get_fontsize)
    assert smallest.get_fontsize() * zoom >= LEAST_POINTS, f"{smallest} is too small for a slide"
    drawn, frame = picture.get_tightbbox(), picture.bbox_inches.padded(0.02)
    assert frame.contains(*drawn.min) and frame.contains(*drawn.max), "something is cut off"


def record_pictures():
    """Return a list that gains each picture as the notebook shows it."""
    shown, display = [], Picture._ipython_display_

    def remember(picture):
        shown.append(picture)
        display(picture)

    Picture._ipython_display_ = remember
    return shown

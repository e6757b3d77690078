"""Pictures with sliders. Leave a call as the last line of a notebook cell to use one.

Their code is in `cglab/pictures/`, in one file for each lesson.
"""

from typing import TYPE_CHECKING, Any

from cglab import pictures

_BY_NAME = {make.__name__: make for lesson in pictures.lessons() for make in lesson.EXPLORERS}
__all__ = list(_BY_NAME)
globals().update(_BY_NAME)

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any: ...

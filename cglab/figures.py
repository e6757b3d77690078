"""The course's figures. Each is computed from a run, and its docstring is its caption.

Their code is in `cglab/pictures/`, in one file for each lesson.
"""

from typing import TYPE_CHECKING, Any

from cglab import pictures

_BY_NAME = {make.__name__: make for lesson in pictures.lessons() for make in lesson.FIGURES}
__all__ = list(_BY_NAME)
globals().update(_BY_NAME)

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any: ...

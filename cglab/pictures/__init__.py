"""Each lesson's figures and explorers, in a file that is named after the lesson.

Such a file ends with the lists FIGURES and EXPLORERS, in the order of the lesson. Notebooks reach
them through `cglab.figures` and `cglab.explorers`. The other files hold what lessons share.
"""

import importlib
import pkgutil
from types import ModuleType


def lessons() -> list[ModuleType]:
    """Return the lessons' modules, such as `_01_conjugacy`, in the order of the course."""
    names = [file.name for file in pkgutil.iter_modules(__path__) if file.name[1:3].isdigit()]
    return [importlib.import_module(f"{__name__}.{name}") for name in sorted(names)]

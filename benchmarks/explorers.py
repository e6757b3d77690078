"""How long an explorer takes to redraw, against one bare Matplotlib figure of the same size.

Both times end with the PNG encoded. The bare figure is one pair of axes with one line. Each slider
in turn is moved to six positions across its range, each for the first time, so no cache helps.
"""

import io
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from cglab import explorers
from cglab.pictures.explorer import Explorer, Slider


def seconds(task: Callable[[], object]) -> float:
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def bare_figure(width: int, height: int) -> None:
    figure = Figure(figsize=(width / 100, height / 100), dpi=100)
    figure.add_subplot().plot([0, 1])
    figure.savefig(io.BytesIO(), format="png")


def moves(explorer: Explorer) -> Iterator[dict[str, float]]:
    for name, control in explorer.controls.items():
        if isinstance(control, Slider):
            values = (np.geomspace if control.log else np.linspace)(control.low, control.high, 6)
            if isinstance(control.step, int) and not control.log:
                values = values.round().astype(int)
            yield from ({name: value} for value in sorted({*values.tolist()} - {control.value}))


def main() -> None:
    print("| explorer | median redraw / bare figure | slowest | target 2 |\n|---|---|---|---|")
    for name in explorers.__all__:
        explorer = getattr(explorers, name)()
        size = Image.open(io.BytesIO(explorer.render())).size
        bare = min(seconds(partial(bare_figure, *size)) for _ in range(7))
        ratios = [seconds(partial(explorer.render, **move)) / bare for move in moves(explorer)]
        verdict = "met" if max(ratios) <= 2 else "missed"
        print(f"| `{name}` | {statistics.median(ratios):.2f} | {max(ratios):.2f} | {verdict} |")


if __name__ == "__main__":
    main()

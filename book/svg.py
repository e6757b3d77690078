"""Make Matplotlib's SVG small. Points keep their places to a tenth of a typographic point, which is
a third of a pixel on a projector."""

import re

_PATH = re.compile(r'(?<= d=")[^"]*')
_PLACE = re.compile(r'( [xy]="-?\d+\.\d)\d+')
_COMMAND = re.compile(r"([MLQCz])([^MLQCz]*)")


def compact(svg: str) -> str:
    svg = re.sub(r"(?s)<metadata>.*?</metadata>", "", svg[svg.index("<svg") :])
    svg = _PLACE.sub(r"\1", _PATH.sub(lambda path: relative(path[0]), svg))
    svg = svg.replace('<g id="QuadMesh', '<g shape-rendering="crispEdges" id="QuadMesh')  # no seams
    return " ".join(svg.split())


def relative(path: str) -> str:
    """Give each point by its distance from the pen. Such numbers are short, and they repeat.

    Points are rounded before they are subtracted, so no error builds up along the path.
    """
    parts, pen, start = [], [0, 0], [0, 0]
    for command, numbers in _COMMAND.findall(path):
        tenths = [round(10 * float(number)) for number in numbers.split()]
        moves = (f"{(tenth - pen[i % 2]) / 10:.10g}" for i, tenth in enumerate(tenths))
        parts.append(command.lower() + " ".join(moves))
        pen = start if command == "z" else tenths[-2:]
        start = pen if command == "M" else start
    return "".join(parts).replace(" -", "-")

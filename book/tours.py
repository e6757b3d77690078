"""Which settings of each explorer the book draws.

A small explorer gets every combination of its controls. A larger one gets each control's stops
with the others at their start, and then its tours, which follow what its lesson says to try.
A tour is every combination of the values that it lists; controls that it omits stay at their start.
"""

import math
from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from cglab.pictures.explorer import Menu, Slider

ALL = None  # every stop of a slider, or every choice of a menu
USUAL_STOPS = 11  # for a slider of a large explorer, unless STOPS lists its own
AFFORDABLE = 200  # an explorer with no more combinations than this gets them all

STOPS: dict[str, dict[str, list[Any]]] = {
    "first_direction": {
        "tilt": [0, 1, 2, 3, 5, 10, 15, 20, 30, 40, 50, 60, 70, 80],
        "kappa": [10, 20, 50, 100, 300, 1000],
    },
    "rounding": {
        "kappa": [1e2, 3e2, 1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6],
        "crowding": [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4],
    },
    "clusters": {
        "middle": [2, 5, 10, 15, 20, 24, 28],
        "top": [2, 5, 10, 15, 20, 24, 28],
        "width": [0, 0.1, 0.4, 1, 2, 4],
        "step": list(range(13)),
    },
    "preconditioners": {
        "contrast": [1, 3, 10, 30, 100, 300, 1e3, 3e3, 1e4],
        "omega": [0.2, 0.6, 1, 1.2, 1.4, 1.5, 1.6, 1.7, 1.9],
    },
    "nonlinear_paths": {
        "c2": [0.02, 0.1, 0.3, 0.5, 0.9],
        "across": [2, 20, 40, 60, 80, 98],
        "up": [2, 26, 50, 74, 98],
    },
    "restart_rules": {
        "nu": [0.001, 0.01, 0.1, 0.2, 0.5, 1, 10],
        "every": [1, 2, 5, 10, 20, 40, 100],
        "min_cos": [0.02, 0.1, 0.2, 0.3, 0.5, 0.7, 0.98],
    },
    "lbfgs_memory": {"memory": [1, 2, 3, 5, 10, 20, 30], "c2": [0.05, 0.1, 0.3, 0.5, 0.7, 0.9]},
    "scaled_first_direction": {"gamma": [0, 0.05, 0.1, 0.3, 0.5, 0.7, 0.95]},
    "benchmark_rules": {"gradient_cost": [0.1, 0.2, 0.5, 1, 2, 5, 10]},
}
TOURS: dict[str, list[dict[str, list[Any] | None]]] = {
    "clusters": [
        {"middle": ALL, "width": ALL, "step": ALL},
        {"top": ALL, "width": [0.4, 2], "step": ALL},
    ],
    "preconditioners": [
        {"name": ALL, "contrast": ALL},
        {"name": ["SSOR"], "contrast": ALL, "omega": ALL},
    ],
    "nonlinear_paths": [
        {"beta": ALL, "c2": ALL},
        {"beta": ALL, "function": ALL},
        {"beta": ["FR", "PR"], "restart": ALL},
        {"function": ["Rosenbrock", "Himmelblau"], "across": ALL, "up": ALL},
    ],
    "restart_rules": [
        {"function": ALL, "beta": ALL, "rule": ["orthogonality"], "nu": ALL},
        {"function": ALL, "beta": ALL, "rule": ["periodic"], "every": ALL},
        {"function": ALL, "beta": ALL, "rule": ["angle"], "min_cos": ALL},
    ],
}


def settings(name: str, controls: Mapping[str, Slider | Menu], quick: bool) -> list[dict[str, Any]]:
    """Return each frame's values, the start first. `quick` takes only each control's two ends."""
    start = {key: control.value for key, control in controls.items()}
    stops = {key: _every_value(control) for key, control in controls.items()}
    if not _affordable(stops):
        listed = STOPS.get(name, {})
        stops = {key: _few_values(control, listed.get(key)) for key, control in controls.items()}
    tours: list[dict[str, list[Any] | None]]
    if quick:
        tours = [{key: [values[0], values[-1]]} for key, values in stops.items()]
    elif _affordable(stops):
        tours = [dict.fromkeys(controls, ALL)]
    else:
        tours = [{key: ALL} for key in controls]
        tours += TOURS.get(name, [])
    found = [start]
    for tour in tours:
        for values in product(*(chosen or stops[key] for key, chosen in tour.items())):
            if (setting := start | dict(zip(tour, values, strict=True))) not in found:
                found.append(setting)
    return found


def _affordable(stops: Mapping[str, list[Any]]) -> bool:
    return math.prod(map(len, stops.values())) <= AFFORDABLE


def _every_value(control: Slider | Menu) -> list[Any]:
    """Return what the control can be set to in a notebook."""
    if isinstance(control, Menu):
        return list(control.extremes)
    if control.log:
        low, high = math.log10(control.low), math.log10(control.high)
        values = [float(f"{10**x:.3g}") for x in np.arange(low, high + 1e-9, control.step)]
    else:
        count = round((control.high - control.low) / control.step)
        values = [round(control.low + i * control.step, 9) for i in range(count + 1)]
    return sorted({*values, control.value})


def _few_values(control: Slider | Menu, listed: list[Any] | None) -> list[Any]:
    values = _every_value(control)
    if isinstance(control, Menu):
        return values
    every = math.ceil((len(values) - 1) / (USUAL_STOPS - 1))
    return sorted({*(listed or [*values[::every], values[-1]]), control.value})

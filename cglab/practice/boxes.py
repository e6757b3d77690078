"""A problem in a notebook, with boxes to type in. ipywidgets is loaded when one is shown."""

import html
from typing import Any

from cglab.language import translate
from cglab.practice.kinds import KINDS
from cglab.practice.problem import Problem
from cglab.practice.typed import read

WIDGET = "application/vnd.jupyter.widget-view+json"
LABELS = {
    "heading": "{title}: problem {seed}",
    "check": "Check",
    "solution": "Show the working",
    "next": "Next problem",
    "scalar": "a number",
    "vector": "{length} numbers, with commas",
}


def paragraphs(text: str) -> str:
    """Turn a statement, a solution or a reply into HTML."""
    return "".join(f"<p>{html.escape(part, quote=False)}</p>" for part in text.split("\n\n"))


def hint(length: int) -> str:
    return translate(LABELS["scalar" if length == 1 else "vector"].format(length=length))


class Sheet:
    """The boxes and buttons for one kind of problem."""

    def __init__(self, kind: str, seed: int) -> None:
        self.kind, self.problem = kind, KINDS[kind].make(seed)

    def widget(self) -> Any:
        import ipywidgets as widgets

        statement, reply, working = (widgets.HTMLMath() for _ in range(3))
        rows = widgets.Box(layout={"flex_flow": "row wrap"})
        boxes: dict[str, Any] = {}

        def pose(problem: Problem) -> None:
            self.problem = problem
            statement.value = f"<b>{self._heading()}</b>{paragraphs(problem.statement)}"
            reply.value = working.value = ""
            boxes.clear()
            for name, q in problem.quantities.items():
                boxes[name] = widgets.Text(description=q.label, placeholder=hint(len(q.value)))
            rows.children = list(boxes.values())

        def check(_: Any) -> None:
            typed = {name: box.value for name, box in boxes.items() if box.value.strip()}
            try:
                for name, text in typed.items():  # so that an error names the box by its label
                    quantity = self.problem.quantities[name]
                    read(text, quantity.label, len(quantity.value))
                reply.value = paragraphs(self.problem.check(**typed).message)
            except ValueError as error:
                reply.value = paragraphs(str(error))

        def reveal(_: Any) -> None:
            working.value = paragraphs(self.problem.solution())

        def advance(_: Any) -> None:
            pose(KINDS[self.kind].make(self.problem.seed + 1))

        buttons = []
        for label, action in ("check", check), ("solution", reveal), ("next", advance):
            buttons.append(widgets.Button(description=translate(LABELS[label])))
            buttons[-1].on_click(action)
        pose(self.problem)
        return widgets.VBox([statement, rows, widgets.HBox(buttons), reply, working])

    def _heading(self) -> str:
        title = KINDS[self.kind].title
        return translate(LABELS["heading"].format(title=title, seed=self.problem.seed))

    def _ipython_display_(self) -> None:
        """Send the widget together with the statement, for viewers that cannot run it."""
        from IPython.display import display

        view = {"version_major": 2, "version_minor": 0, "model_id": self.widget().model_id}
        still = f"**{self._heading()}**\n\n{self.problem.statement}"
        display({WIDGET: view, "text/markdown": still, "text/plain": repr(self)}, raw=True)

    def __repr__(self) -> str:
        return f"<practice: {self.kind}>"


def sheet(kind: str, seed: int = 1) -> Sheet:
    """Show a problem with boxes to type in. Leave it as the last line of a cell."""
    if kind not in KINDS:
        raise ValueError(f"kind must be one of {', '.join(KINDS)}, not {kind!r}")
    return Sheet(kind, seed)

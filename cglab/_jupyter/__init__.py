"""A Jupyter server extension that saves each explorer as its still picture.

A running explorer's output holds the picture and a reference to a widget. The widget dies with the
kernel, and JupyterLab would show an error for the dead reference when the notebook is next opened.
Installing cglab turns the extension on; it treats practice problems alike, and no other output.
"""

from typing import Any

WIDGET = "application/vnd.jupyter.widget-view+json"


def keep_stills(model: dict[str, Any], **_: Any) -> None:
    """Drop the widget reference from every explorer in a notebook that is about to be saved."""
    if model.get("type") == "notebook":
        for cell in model.get("content", {}).get("cells", []):
            for output in cell.get("outputs", []):
                data = output.get("data", {})
                if "".join(data.get("text/plain", "")).startswith(("<explorer: ", "<practice: ")):
                    data.pop(WIDGET, None)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(keep_stills)

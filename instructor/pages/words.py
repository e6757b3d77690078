"""Everything that a feedback page says of its own, in whole sentences."""

from cglab.language import translate

_FEEDBACK = {
    "title": "Feedback on {assignment} for {name}",
    "total": "{points:g} of {out_of:g} points.",
    "total_so_far": "{points:g} of {out_of:g} points so far.",
    "not_graded": "Not graded.",
    "own_work": "A blue bar marks your own work.",
    "note": "Note: {note}.",
    "task": "Task",
    "part": "Part",
    "points": "Points",
    "score": "{points:g} / {out_of:g}",
    "no_score": "not marked yet / {out_of:g}",
    "files": "The marker was also given: {names}.",
    "overridden": "Set by the marker: {comment}",
    "overridden_bare": "Set by the marker.",
    "comment": "The marker adds: {comment}",
    "zero": "The marker read this, and gave it no points.",
    "saved_pictures": "Pictures saved in the notebook, which were not made again here:",
    "edited_test": "An edited test, which was not run:",
    "as_typed": "as typed",
    "download": "Download a pasted file that a browser cannot show ({kind})",
    "web_picture": "Picture on the web, not fetched: {address}",
    "picture_not_shown": "The picture {name} cannot be shown here, but is among the files.",
    "picture_missing": "The picture {name} is linked, but was not handed in.",
}


def words() -> dict[str, str]:
    """Return them in the current language."""
    return {name: translate(text) for name, text in _FEEDBACK.items()}

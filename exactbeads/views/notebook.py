"""How threads and results draw themselves in a notebook."""

import base64
from typing import Any

from exactbeads.model.errors import InputError
from exactbeads.views.plots.canvas import library
from exactbeads.views.plots.sheets import intervals_row, rendered, route_row, sheet
from exactbeads.views.subject import subject_of


def mime_bundle(shown: Any) -> dict[str, str]:
    """For `_repr_mimebundle_`: the repr, and a picture if matplotlib is installed and there is one to draw.

    A thread or a junction shows only its route, so that looking at one never starts long work.
    """
    bundle = {"text/plain": repr(shown)}
    try:
        library("figure")
        subject = subject_of(shown)
        solved = subject.result is not None
        rows = route_row(subject, causes=solved) if subject.threads else []
        rows += intervals_row(subject) if solved or not rows else []
        picture = rendered(sheet(rows, [subject.headline], width=9), "png", dpi=80)
    except InputError:  # the plot functions say why, to whoever asks them
        return bundle
    return {**bundle, "image/png": base64.b64encode(picture).decode()}

"""Colours from Okabe and Ito's set, which colour-blind people can tell apart. Labels repeat what they say."""

BEAD, NEAR_MISS, COLLISION = "#0072b2", "#f0e442", "#d55e00"
INK, ROUTE, FAINT = "#1c2430", "#5d6878", "#dfe3e8"
_FOLLOWING = "#8793a3"
_CROSSINGS = ("#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")


def interval_colour(crossing: int | None) -> str:
    """Grey for the interval that starts at 0, which every thread has; the others take turns."""
    return _FOLLOWING if crossing is None else _CROSSINGS[crossing % len(_CROSSINGS)]

"""The paper's slab arrangement (Theorem 3). It shares no code with the search, so that each checks the other."""

from exactbeads.arrangement.arrangement import Arrangement
from exactbeads.arrangement.parts import FreeCell, Hyperplane, Location, Slab, Vertex

__all__ = ["Arrangement", "FreeCell", "Hyperplane", "Location", "Slab", "Vertex"]

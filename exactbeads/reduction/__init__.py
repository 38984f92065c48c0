"""From a maximum clique problem to a thread, and from a batch on that thread back to a clique (Lemma 8)."""

from exactbeads.reduction.cliques import MAX_NODES, Reduction, reduce

__all__ = ["MAX_NODES", "Reduction", "reduce"]

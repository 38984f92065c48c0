"""Comparisons of exactbeads with its peers: python -m benchmarks."""

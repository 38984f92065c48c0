"""Exact numbers: arithmetic, sign, canonical form and text."""

from exactbeads.reals.rational import Rational, rational
from exactbeads.reals.real import ZERO, Number, Real, sqrt

__all__ = ["ZERO", "Number", "Rational", "Real", "rational", "sqrt"]

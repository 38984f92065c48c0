"""docs/paper.md covers the paper, and names only functions and tests that exist."""

import ast
import pkgutil
import re

import pytest
from support import ROOT

PAGE = (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")
FUNCTIONS = sorted(set(re.findall(r"`([a-z_]+(?:\.\w+)+)`", PAGE)))
TESTS = sorted(set(re.findall(r"`([\w/]+\.py)::(\w+)`", PAGE)))
ITEMS = ["Lemma 1", *(f"Theorem {k}" for k in (2, 3, 4, 5, 7)), "Lemma 8", *(f"Figure {k}" for k in range(1, 8))]


@pytest.mark.parametrize("item", ITEMS)
def test_each_result_and_figure_has_a_function_and_a_test(item):
    (row,) = re.findall(rf"^\| {item} \|.*", PAGE, re.MULTILINE)
    *_, functions, tests = row.strip("|").split("|")
    assert any(f"`{name}`" in functions for name in FUNCTIONS)
    assert any(f"`{file}::{name}`" in tests for file, name in TESTS)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_function_exists(name):
    assert callable(pkgutil.resolve_name(f"exactbeads.{name}"))


@pytest.mark.parametrize(("file", "name"), TESTS)
def test_the_test_exists(file, name):
    module = ast.parse((ROOT / "tests" / file).read_text(encoding="utf-8"))
    assert name in {node.name for node in module.body if isinstance(node, ast.FunctionDef)}

"""The examples in the README, the manual and the docstrings."""

import doctest
import inspect
import pathlib
import re
from pathlib import Path

import beig
import numpy as np
import pytest

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/tutorial.md", "docs/norm.md", "docs/moments.md"])
def test_the_examples_print_what_they_show(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "svg")
    text = (ROOT / page).read_text(encoding="utf-8").replace("```", "\n")
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
    assert results.attempted > 0 and results.failed == 0


def test_the_front_page():
    assert doctest.testmod(beig).failed == 0


def public_callables():
    for name in beig.__all__:
        item = getattr(beig, name)
        if inspect.isfunction(item) or item in (beig.Tensor, beig.Operator, beig.Problem, beig.FcgOptions):
            yield item
        if inspect.isclass(item):
            own = [getattr(item, key) for key in vars(item) if not key.startswith("_")]
            yield from filter(inspect.isfunction, own)


@pytest.mark.parametrize("function", list(public_callables()), ids=lambda function: function.__qualname__)
def test_a_docstring_names_each_argument_and_has_an_example_that_holds(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, signature = inspect.getdoc(function), inspect.signature(function)
    explained = set(re.findall(r"\w+", text.partition("Examples\n")[0]))
    assert set(signature.parameters) - {"self"} <= explained
    assert "numpy._typing" not in str(signature)
    names = {"beig": beig, "np": np, "pathlib": pathlib}
    examples = doctest.DocTestParser().get_doctest(text, names, function.__qualname__, None, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert results.attempted > 0 and results.failed == 0

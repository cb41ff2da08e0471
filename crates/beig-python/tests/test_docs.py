"""The examples in the README and on the package's page."""

import doctest
from pathlib import Path

import beig
import pytest

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_print_what_they_show(page):
    text = (ROOT / page).read_text(encoding="utf-8").replace("```", "\n")
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
    assert results.attempted > 0 and results.failed == 0


def test_the_front_page():
    assert doctest.testmod(beig).failed == 0

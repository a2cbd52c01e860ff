"""Every public function and result class explains itself, and its example runs."""

import dataclasses
import doctest
import inspect
import re

import pytest

import omegadiff as od

PUBLIC = [getattr(od, name) for name in od.__all__ if name != "__version__"]
DOCUMENTED = [each for each in PUBLIC if inspect.isfunction(each) or dataclasses.is_dataclass(each)]


def section_names(thing, heading):
    found = re.search(
        rf"^{heading}\n-+\n(.*?)(\n\n[A-Z][\w ]+\n-+|\Z)", inspect.getdoc(thing), re.S | re.M
    )
    entries = re.findall(r"^(\w+(?:, \w+)*)(?: :|$)", found[1] if found else "", re.M)
    return {name for entry in entries for name in entry.split(", ")}


@pytest.mark.parametrize("thing", DOCUMENTED, ids=lambda thing: thing.__name__)
def test_the_docstring_names_each_argument_and_its_example_runs(thing):
    heading = "Parameters" if inspect.isfunction(thing) else "Attributes"
    assert section_names(thing, heading) >= set(inspect.signature(thing).parameters)
    example = doctest.DocTestParser().get_doctest(
        inspect.getdoc(thing), {}, thing.__name__, None, 0
    )
    result = doctest.DocTestRunner().run(example)
    assert result.attempted and not result.failed

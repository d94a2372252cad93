"""Each class and type has one meaning, and each public function explains its parameters."""

import ast
import inspect
import re
from collections import defaultdict

import pytest

import exactefs
import exactefs.paper
import exactefs.strategies
from tests.support import ROOT

FUNCTIONS = [
    value
    for module in (exactefs, exactefs.paper, exactefs.strategies)
    for name in module.__all__
    if inspect.isfunction(value := getattr(module, name))
]


def types_defined(path):
    for statement in ast.parse(path.read_text(encoding="utf-8")).body:
        match statement:
            case ast.ClassDef(name=name):
                yield name
            case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
                if re.match("[A-Z][a-z]", name):
                    yield name


def test_no_two_classes_or_types_share_a_name():
    homes = defaultdict(list)
    for package in ("exactefs", "proofs_check"):
        for path in (ROOT / package).rglob("*.py"):
            for name in types_defined(path):
                homes[name].append(path.relative_to(ROOT).as_posix())
    assert homes["Instance"] == ["exactefs/model/instance.py"]
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda f: f.__name__)
def test_a_public_function_names_each_parameter_in_its_docstring(function):
    words = set(re.findall(r"\w+", function.__doc__))
    assert [name for name in inspect.signature(function).parameters if name not in words] == []

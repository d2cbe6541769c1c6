"""Every public name is fully documented, and its example runs."""

import doctest
import inspect
import re

import pytest

import klrbench
from klrbench import saved, scale
from klrbench.klr import kernels
from klrbench.klr.exact import ExactKLR
from klrbench.logit import MNL
from klrbench.survey.named import synthetic

PUBLIC = {name: getattr(klrbench, name) for name in klrbench.__all__} | {
    thing.__name__: thing
    for thing in (
        ExactKLR,
        MNL,
        kernels.Kernel,
        kernels.StationaryKernel,
        saved.save,
        saved.load,
        saved.SurveyModel,
        scale.fit_parquet,
        scale.fit_on_cluster,
        synthetic.generate,
    )
}


def undocumented(function, text):
    listed = {n for names in re.findall(r"^([\w, ]+) : ", text, re.M) for n in names.split(", ")}
    listed |= set(re.findall(r"^\*\*(\w+)$", text, re.M))
    return set(inspect.signature(function).parameters) - listed - {"self"}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name):
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert attempted and not failed


@pytest.mark.parametrize("name", PUBLIC)
def test_every_parameter_is_described(name):
    thing = PUBLIC[name]
    assert not undocumented(thing, inspect.getdoc(thing))
    # A kernel's methods are what a subclass defines, and each states its shapes in one line.
    if inspect.isclass(thing) and not issubclass(thing, kernels.Kernel):
        for method, function in inspect.getmembers(thing, inspect.isfunction):
            if not method.startswith(("_", "set_")) and function.__module__.startswith("klrbench"):
                text = inspect.getdoc(function)
                assert "Returns\n" in text and not undocumented(function, text), method

"""The package keeps the names, arguments and result attributes of the second release, commit e162f47.

A failure means that some program written against that release breaks: restore the package, and leave
these lists alone. Additions pass.
"""

import dataclasses
import inspect
from inspect import Parameter
from operator import attrgetter

import beig
import pytest

# Each lambda stands for the released signature.
# fmt: off
SIGNATURES = {
    "solve": lambda a, kind="z", b=None, which="largest", starts=100, executor=None, *,
        method="auto", tol=1e-8, max_iter=5000, shift=None, seed=0, threads=None, symmetrize=False: ...,
    "extreme": lambda a, kind="z", b=None, which="largest", *,
        seconds=None, certificate=None, seed=0, threads=None, symmetrize=False: ...,
    "all_eigenpairs": lambda a, kind="z", b=None, *, max_paths=100_000, seed=0, threads=None, symmetrize=False: ...,
    "solve_stack": lambda a, kind="z", b=None, which="largest", starts=None, executor=None, *,
        method="auto", tol=1e-8, max_iter=5000, seed=0, threads=None, symmetrize=False: ...,
    "centrality": lambda edges, kind="h", *,
        weights=None, order=None, max_size=None, unique=False, tol=1e-10, max_iter=None, threads=None: ...,
    "kurtosis": lambda dt, kt, convention=None, *, mask=None, which="largest", threads=None: ...,
    "peaks": lambda fod, convention=None, *, mask=None, num=3, threshold=0.0, threads=None: ...,
    "read_tensor": lambda path, *,
        var=None, symmetrize=False, index_base=None, dim=None, layout=None, unlisted=None: ...,
    "write_tensor": lambda path, a: ...,
    "read_edges": lambda path, *,
        weighted=None, header=None, node_columns=None, edge_column=None, weight_column=None: ...,
    "generate": lambda family, order=None, dim=None, seed=0: ...,
    "Edges": lambda members, weights, notes: ...,
    "Tensor": lambda a, *, symmetrize=False: ...,
    "Tensor.packed": lambda order, dim, values: ...,
    "Tensor.sparse": lambda dim, indices, values: ...,
    "Tensor.cp": lambda order, weights, factors: ...,
    "Tensor.to_dense": lambda self: ...,
}
# fmt: on

RESULT = "notes warnings solve_seconds"
TENSOR_RESULT = f"{RESULT} order dim variables"
ATTRIBUTES = {
    "Tensor": "order dim variables notes",
    "Edges": "members weights notes",
    "Eigenpair": "value vector residual type",
    "ReachedEigenpair": "value vector residual type occurrences mean_iterations",
    "ComplexEigenpair": "value vector residual degenerate",
    "Solution": f"{TENSOR_RESULT} eigenpairs starts converged contractions method seed rarely_reached",
    "Extreme": f"{TENSOR_RESULT} value vector residual converged bound proved proof positive_definite which verdict",
    "Spectrum": f"{TENSOR_RESULT} eigenpairs complex_eigenpairs complete reason paths found largest smallest"
    " positive_definite seed",
    "StackSolution": f"{RESULT} values vectors status errors",
    "ItemError": "item message",
    "Centrality": f"{RESULT} value centrality converged iterations connected order nodes edges lower upper"
    " centrality_error residual components",
    "Component": "value centrality",
    "KurtosisMap": f"{RESULT} solved skipped kurtosis direction awf",
    "PeakMap": f"{RESULT} solved skipped peaks order",
}


def positional_names(parameters):
    return [name for name, parameter in parameters.items() if parameter.kind is Parameter.POSITIONAL_OR_KEYWORD]


def test_the_names_are_exported():
    released = {name.partition(".")[0] for name in [*SIGNATURES, *ATTRIBUTES, "BeigWarning"]}
    assert released - set(beig.__all__) == set()
    assert isinstance(beig.__version__, str)


def test_the_base_classes_are_kept():
    assert issubclass(beig.BeigWarning, UserWarning)
    assert issubclass(beig.ReachedEigenpair, beig.Eigenpair)


@pytest.mark.parametrize("function", SIGNATURES)
def test_the_arguments_are_kept(function):
    released = inspect.signature(SIGNATURES[function]).parameters
    signature = inspect.signature(attrgetter(function)(beig))
    today = signature.parameters

    in_order = positional_names(released)
    assert positional_names(today)[: len(in_order)] == in_order
    # This raises if an argument can no longer be given by name, or if a new one is required.
    signature.bind(**released)
    for name, parameter in released.items():
        if parameter.default is not Parameter.empty:
            assert today[name].default == parameter.default, name


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_the_attributes_are_kept(name):
    cls = getattr(beig, name)
    fields = {field.name for field in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else set()
    properties = {key for key, _ in inspect.getmembers(cls, inspect.isdatadescriptor)}
    assert set(ATTRIBUTES[name].split()) - fields - properties == set()

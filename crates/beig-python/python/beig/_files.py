"""Files, and the families of test tensors. Arguments have the names of the command's flags."""

from collections.abc import Sequence
from os import PathLike

from . import _native
from ._edges import Edges, from_frame
from ._inputs import is_frame
from ._reports import warn
from ._tensor import Tensor, TensorLike, to_native, wrap


def read_tensor(
    path: str | PathLike[str],
    *,
    var: str | None = None,
    symmetrize: bool = False,
    index_base: int | None = None,
    dim: int | None = None,
    layout: str | None = None,
    unlisted: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    comments: str | None = None,
    skip_lines: int | None = None,
    row_labels: bool | None = None,
    header: bool | None = None,
    index_columns: Sequence[str | int] | None = None,
    value_column: str | int | None = None,
    variables: Sequence[str] | None = None,
) -> Tensor:
    """Reads any tensor file that the command reads. Its ``notes`` say what was assumed, and each doubt is a warning."""
    settings = {
        "var": var,
        "symmetrize": symmetrize,
        "index_base": index_base,
        "dim": dim,
        "layout": layout,
        "unlisted": unlisted,
        "separator": separator,
        "decimal": decimal,
        "comments": comments,
        "skip_lines": skip_lines,
        "row_labels": row_labels,
        "header": header,
        "index_columns": index_columns,
        "value_column": value_column,
        "variables": variables,
    }
    tensor = wrap(_native.read_tensor(path, settings))
    warn(tensor.warnings)
    return tensor


def write_tensor(path: str | PathLike[str], a: TensorLike, *, in_place: bool = False) -> None:
    """Writes .npz (packed), .npy, .mat, .tns, .txt or .csv, by the name.

    It changes the file that ``a`` was read from only with ``in_place``, since all else there is lost.
    """
    tensor = to_native(a, "a", False)
    warn(tensor.warnings)
    _native.write_tensor(path, tensor, bool(in_place))


def read_edges(
    path: str | PathLike[str],
    *,
    weighted: bool | None = None,
    header: bool | None = None,
    node_columns: Sequence[str | int] | None = None,
    edge_column: str | int | None = None,
    weight_column: str | int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    comments: str | None = None,
    skip_lines: int | None = None,
    row_labels: bool | None = None,
    missing: str | None = None,
) -> Edges:
    """Reads any hypergraph file that the command reads, for :func:`centrality`. Columns count from 1."""
    settings = {
        "weighted": weighted,
        "header": header,
        "node_columns": node_columns,
        "edge_column": edge_column,
        "weight_column": weight_column,
        "separator": separator,
        "decimal": decimal,
        "comments": comments,
        "skip_lines": skip_lines,
        "row_labels": row_labels,
        "missing": missing,
    }
    edges = from_frame(path, settings) if is_frame(path) else Edges(**_native.read_edges(path, settings))
    warn(edges.warnings)
    return edges


def generate(family: str, order: int | None = None, dim: int | None = None, seed: int = _native.SEED) -> Tensor:
    """A test tensor of one of the families of ``beig gen``, such as "kofidis-regalia" or "random"."""
    return wrap(_native.generate({"family": family, "order": order, "dim": dim, "seed": seed}))

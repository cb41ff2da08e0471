"""Files, and the families of test tensors. Arguments have the names of the command's flags."""

from __future__ import annotations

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
    """Reads any tensor file that the command reads. Whatever the arguments leave open is guessed.

    Parameters
    ----------
    path : path
        A NumPy, MATLAB or Tensor Toolbox file, a table, or a formula.
    var : str, optional
        The array to take from a .mat or .npz file.
    symmetrize : bool
        Average over permutations, in place of refusing a tensor that is not symmetric.
    index_base : {0, 1}, optional
        The first index of coordinate text.
    dim : int, optional
        The dimension, if the indices do not reach it.
    layout : {"grid", "coordinates"}, optional
        Whether a row of a table is a row of a matrix, or an entry.
    unlisted : {"symmetric", "zero"}, optional
        Whether the permutations that are not listed equal the listed one, or are 0.
    separator : str, optional
        "blanks", "tab", "comma", "semicolon", "bar", "brackets", "mixed", or one character.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    comments : str, optional
        The characters that open a comment, or "none".
    skip_lines : int, optional
        The lines to skip at the top.
    row_labels, header : bool, optional
        Whether the first column holds labels, and whether the first row names the columns.
    index_columns, value_column : optional
        The columns of the indices and of the values, by name or by number from 1.
    variables : list of str, optional
        The variables of a formula, in the order of the axes.

    Returns
    -------
    Tensor
        Its ``notes`` say what was assumed, and each doubt is a warning.

    Examples
    --------
    >>> _ = pathlib.Path("a.txt").write_text("1 1 1 0.5\\n1 2 2 3\\n")
    >>> beig.read_tensor("a.txt")
    <beig.Tensor: order 3, dimension 2, packed>
    """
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
    """Writes a tensor in the format that the file's name asks for.

    Parameters
    ----------
    path : path
        It ends in .npz (packed), .npy, .mat, .tns, .txt or .csv.
    a : tensor_like
        The tensor.
    in_place : bool
        Allow the file that ``a`` was read from, though all else that it holds is lost.

    Examples
    --------
    >>> beig.write_tensor("a.npy", "x^2 + 4 x y")
    >>> np.load("a.npy").tolist()
    [[1.0, 2.0], [2.0, 0.0]]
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
    """Reads a hypergraph for :func:`centrality`. Whatever the arguments leave open is guessed.

    Parameters
    ----------
    path : path or pandas.DataFrame
        Any hypergraph file that the command reads, or a table with the same columns.
    weighted : bool, optional
        Whether the last field of each edge is its weight.
    node_columns, edge_column, weight_column : optional
        The columns, by name or by number from 1. Rows that agree in ``edge_column`` make one edge.
    separator : str, optional
        "blanks", "tab", "comma", "semicolon", "bar", "brackets", "mixed", or one character.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    comments : str, optional
        The characters that open a comment, or "none".
    skip_lines : int, optional
        The lines to skip at the top.
    row_labels, header : bool, optional
        Whether the first column holds labels, and whether the first row names the columns.
    missing : str, optional
        The words for an empty cell, joined by commas, or "none".

    Returns
    -------
    Edges
        The ``members`` and ``weights`` of the edges.

    Examples
    --------
    >>> _ = pathlib.Path("edges.txt").write_text("ann bob cy\\nbob dee\\n")
    >>> beig.read_edges("edges.txt").members
    [['ann', 'bob', 'cy'], ['bob', 'dee']]
    """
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
    """A test tensor of one of the families of ``beig gen``.

    Parameters
    ----------
    family : str
        Such as "kofidis-regalia" or "random". The error for an unknown name lists them all.
    order, dim : int, optional
        The shape: 4 and 5 by default, unless the family has its own.
    seed : int
        The seed of a random family. It gives the same tensor everywhere.

    Returns
    -------
    Tensor

    Examples
    --------
    >>> beig.generate("random", order=3, dim=10)
    <beig.Tensor: order 3, dimension 10, packed>
    """
    return wrap(_native.generate({"family": family, "order": order, "dim": dim, "seed": seed}))

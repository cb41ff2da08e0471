"""Paths, and the types of SciPy, pyttb and pandas."""

import beig
import numpy as np
import pandas as pd
import pytest
import pyttb
from scipy import sparse

RNG = np.random.default_rng(0)
U = RNG.normal(size=(4, 2))
CUBE = np.einsum("r,ir,jr,kr->ijk", [2, -1], U, U, U)


def test_every_sort_of_input_gives_the_same_tensor(tmp_path):
    np.save(tmp_path / "a.npy", CUBE)
    (tmp_path / "plain").write_bytes((tmp_path / "a.npy").read_bytes())
    for given in [
        tmp_path / "a.npy",
        str(tmp_path / "a.npy"),
        str(tmp_path / "plain"),
        sparse.coo_array(CUBE),
        pyttb.tensor(CUBE),
        pyttb.tensor(CUBE).to_sptensor(),
        pyttb.ktensor([U, -U, 2 * U], np.array([-1, 0.5])),
        beig.Tensor.tucker("2 s^3 - t^3", U),
    ]:
        assert np.asarray(beig.Tensor(given)) == pytest.approx(CUBE)
    with pytest.raises(ValueError, match="missing.npy: No such file"):
        beig.solve("missing.npy")


@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.csc_array, sparse.dia_array, sparse.dok_array])
def test_a_sparse_matrix_serves_as_a_or_as_d(form):
    a = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(6, 6))
    assert beig.extreme(form(a)).value == pytest.approx(2 + 2 * np.cos(np.pi / 7))
    assert beig.solve_stack([a.toarray()], "d", form(a)).values == pytest.approx([1])


def test_a_sparse_matrix_adds_its_repeats_and_must_be_symmetric():
    repeated = sparse.coo_array(([1, 2, 3], ([0, 0, 1], [1, 1, 0])))
    assert np.asarray(beig.Tensor(repeated)).tolist() == [[0, 3], [3, 0]] and repeated.nnz == 3
    assert beig.Tensor(pyttb.sptensor(shape=(3, 3, 3))).scalar([1, 1, 1]) == 0
    for given in [sparse.csr_array([[1, 2], [0, 1]]), pyttb.ktensor([U, U, U[::-1]])]:
        with pytest.raises(ValueError, match="not symmetric"):
            beig.solve(given)


def test_a_data_frame_of_edges_keeps_its_labels_and_weights():
    frame = pd.DataFrame({"source": ["NA", "1"], "target": ["1", " #x, y"], "weight": [3, 4.0]})
    found = beig.centrality(frame)
    assert found.value == pytest.approx(5) and list(found.centrality) == ["1", " #x, y", "NA"]
    padded = pd.DataFrame([[1, 2, 3], [3, 4, None]])
    assert beig.read_edges(padded).members == [[1, 2, 3], [3, 4]]
    incidences = pd.DataFrame({"paper": ["p", "p", "q", "q", "q"], "author": ["a", "b", "b", "c", "d"]})
    assert beig.read_edges(incidences, edge_column="paper").members == [["a", "b"], ["b", "c", "d"]]


def test_the_file_of_d_is_read_as_a_matrix(tmp_path):
    (tmp_path / "d.csv").write_text("2,1,1\n1,2,1\n1,1,2\n")
    assert beig.extreme(np.eye(3), "d", tmp_path / "d.csv", "smallest").value == pytest.approx(1 / 4)


def test_a_linear_operator_is_pointed_to_ours():
    with pytest.raises(ValueError, match="beig.Operator"):
        beig.solve(sparse.linalg.aslinearoperator(np.eye(2)))


def test_the_errors_of_a_data_frame_quote_its_labels():
    with pytest.raises(ValueError, match='"ann"'):
        beig.centrality(pd.DataFrame({"source": ["ann", "bob"], "target": ["ann", "cy"]}))
    with pytest.raises(ValueError, match="column of lists"):
        beig.centrality(pd.DataFrame({"nodes": [("a", "b"), ("b", "c")]}))

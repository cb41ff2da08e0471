"""How files are read, and that none is lost."""

import pickle

import beig
import numpy as np
import pytest


def test_no_output_replaces_the_file_of_a_tensor(tmp_path, monkeypatch):
    path, text = tmp_path / "a.txt", "# My matrix\n1 1 1.5\n2 2 2.5\n"
    path.write_text(text)
    monkeypatch.chdir(tmp_path)
    a = pickle.loads(pickle.dumps(beig.read_tensor("a.txt")))
    monkeypatch.chdir(tmp_path.parent)
    for write in (
        lambda: beig.extreme(a, certificate=path),
        lambda: beig.extreme("x^2 + y^2", "d", a, certificate=path),
        lambda: beig.write_tensor(path, a),
    ):
        with pytest.raises(ValueError, match="would replace the input"):
            write()
    assert path.read_text() == text
    beig.write_tensor(path, a, in_place=True)
    assert "My matrix" not in path.read_text()


def test_the_paths_are_counted_before_b_is_packed():
    b = beig.Tensor.sparse(60, [[i] * 14 for i in range(60)], [1.0] * 60)
    with pytest.raises(ValueError, match="paths"):
        beig.all_eigenpairs(beig.Tensor.sparse(60, [[0, 59]], [1.0]), "b", b)


def test_arguments_give_the_whole_dialect(tmp_path):
    (tmp_path / "m.txt").write_text("9:9:9:9\n! a remark\n1:2,5:1:1\n2:4,5:2:2\n")
    dialect = {"skip_lines": 1, "comments": "!", "separator": ":", "decimal": ",", "header": False, "row_labels": True}
    a = beig.read_tensor(tmp_path / "m.txt", value_column=2, index_columns=[3, 4], **dialect)
    assert a.to_dense().tolist() == [[2.5, 0], [0, 4.5]]
    (tmp_path / "e.txt").write_text("a b:c:?\nc:d:?\n")
    edges = beig.read_edges(tmp_path / "e.txt", separator=":", missing="?", header=False)
    assert edges.members == [["a b", "c"], ["c", "d"]]


def test_a_doubt_is_a_warning_and_limits_the_verdict(tmp_path):
    (tmp_path / "f.txt").write_text("x2y2 + x2^2 + y2^2")
    with pytest.warns(beig.BeigWarning, match=r"f.txt: .*x2y2") as caught:
        a = pickle.loads(pickle.dumps(beig.read_tensor(tmp_path / "f.txt")))
    assert caught[0].filename == __file__
    with pytest.warns(beig.BeigWarning, match="x2y2"):
        top = beig.extreme(a)
    for call, has_verdict in [
        (lambda: beig.extreme([[2, 1], [1, 3]], "d", a), True),
        (lambda: beig.check(a, top.certificate), True),
        (lambda: beig.all_eigenpairs(a), True),
        (lambda: beig.solve(a), False),
        (lambda: beig.solve_stack([[[2, 1], [1, 3]]], "d", a), False),
    ]:
        with pytest.warns(beig.BeigWarning, match="x2y2"):
            result = call()
        assert result.warnings == a.warnings
        assert ("holds for the file as read" in repr(result)) == has_verdict
    assert "symmetric part" in beig.extreme([[2, 1], [1, 3]], symmetrize=True).verdict


@pytest.mark.parametrize("layout", ["C", "F"])
def test_a_tucker_file_from_numpy_is_proved_and_pickled(tmp_path, layout):
    # The form is (u.x)^4 - (v.x)^4, for orthogonal u and v, and |u|^2 = 100.
    factors = np.array(np.c_[np.ones(100), np.arange(100) - 49.5], order=layout)
    np.savez(tmp_path / "a.npz", version=1, order=4, core=[1, 0, 0, 0, -1], factors=factors)
    result = beig.extreme(pickle.loads(pickle.dumps(beig.read_tensor(tmp_path / "a.npz"))))
    assert result.proved and result.value == pytest.approx(1e4)
    assert result.structure == "depends on 2 directions"

"""How files are read, and that none is lost."""

import pickle

import beig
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

"""The solvers of one tensor, against closed forms, published values and NumPy's own contraction."""

import pickle
import tracemalloc

import beig
import numpy as np
import pytest

# The local maxima of Kofidis and Regalia's tensor, from Kolda and Mayo, 2011.
MAXIMA = [0.8893, 0.8169, 0.3633]
A = beig.generate("kofidis-regalia").to_dense()
FORM = "x^4 - x^2 y^2 + y^4"


def test_a_triangle_in_a_stack_is_doubted():
    with pytest.warns(beig.BeigWarning, match="item 1 looks like a triangle"):
        beig.solve_stack([np.eye(2), [[1, 2], [0, 2]]], symmetrize=True)


def test_solve_gives_the_published_maxima():
    solution = beig.solve(A)
    assert [pair.value for pair in solution.eigenpairs] == pytest.approx(MAXIMA, abs=1e-4)
    assert sum(pair.occurrences for pair in solution.eigenpairs) == solution.converged == 100
    for pair in solution.eigenpairs:
        x = pair.vector
        assert A @ x @ x @ x == pytest.approx(pair.value * x, abs=1e-7)


def test_extreme_is_proved(tmp_path):
    least = beig.extreme(FORM, which="smallest", certificate=tmp_path / "proof.json")
    assert least.bound <= 0.25 and least.value == pytest.approx(0.25)
    assert least.proved and least.positive_definite and least.variables == ["x", "y"]
    assert "version" in (tmp_path / "proof.json").read_text()
    assert beig.extreme(FORM, "b", "y^4 + 2 x^4").value == pytest.approx(1)
    assert beig.extreme([[2, 0], [0, 3]], "d", [[1, 0], [0, 4]]).value == pytest.approx(2)


def test_the_whole_spectrum():
    spectrum = beig.all_eigenpairs(A)
    assert spectrum.complete and len(spectrum.eigenpairs) == 11
    assert spectrum.largest == pytest.approx(MAXIMA[0], abs=1e-4)
    assert len(spectrum.complex_eigenpairs) == 2
    for pair in spectrum.complex_eigenpairs:
        x = pair.vector
        assert A @ x @ x @ x == pytest.approx(pair.value * x)


def test_a_certificate_that_was_not_written_is_a_warning(tmp_path):
    unprovable = beig.Operator(4, 3, lambda x: x**3)
    with pytest.warns(beig.BeigWarning) as caught:
        beig.extreme(unprovable, seconds=0.2, certificate=tmp_path / "p.json")
    assert "p.json was not written" in str(caught[-1].message) and not (tmp_path / "p.json").exists()


def test_every_form_of_one_tensor_agrees():
    cubes = np.einsum("ir,jr,kr,r->ijk", np.eye(2), np.eye(2), np.eye(2), [1, 3])
    forms = [
        cubes.tolist(),
        np.asfortranarray(cubes),
        np.repeat(cubes, 2, axis=1)[:, ::2],
        cubes[::-1, ::-1, ::-1],
        *(cubes.astype(dtype) for dtype in ("u1", "i8", "f2", "f4", ">f8", np.longdouble, object)),
        "x^3 + 3 y^3",
        beig.Tensor.packed(3, 2, [1, 0, 0, 3]),
        beig.Tensor.sparse(2, [[0, 0, 0], [1, 1, 1]], [1, 3]),
        beig.Tensor.cp(3, [1, 3], np.eye(2)),
    ]
    for form in forms:
        assert beig.solve(pickle.loads(pickle.dumps(form))).eigenpairs[0].value == pytest.approx(3)


def test_a_contiguous_array_is_not_copied():
    ones = np.ones((30,) * 4)
    tracemalloc.start()
    orders = [beig.Tensor(array).order for array in (ones, ones.T)]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert orders == [4, 4] and peak < ones.nbytes / 10


def test_results_print_and_pickle():
    for result in (beig.solve(A), beig.extreme(A), beig.all_eigenpairs(A), beig.solve_stack([A])):
        assert "0.88932" in repr(result) == repr(pickle.loads(pickle.dumps(result)))


@pytest.mark.parametrize("name", ["a.npz", "a.npy", "a.mat", "a.tns", "a.txt", "a.csv"])
def test_files_read_back(tmp_path, name):
    beig.write_tensor(tmp_path / name, A)
    assert np.array_equal(beig.read_tensor(tmp_path / name).to_dense(), A)


def test_the_library_warns():
    with pytest.warns(beig.BeigWarning) as caught:
        solution = beig.solve(A, max_iter=1)
    assert [str(one.message) for one in caught] == solution.warnings and caught[0].filename == __file__


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"a": [[1, 2], [3, 4]]}, "not symmetric"),
        ({"a": [[1, 2], [3]]}, "not an array"),
        ({"a": np.ones((2, 3))}, "equal sides"),
        ({"a": np.ones((0, 0))}, "dimension"),
        ({"a": 1.0}, "two axes"),
        ({"a": A * 1j}, "real"),
        ({"a": A * np.nan}, "finite"),
        ({"a": np.ma.masked_less(A, 0)}, "masked"),
        ({"a": A, "kind": "q"}, "kind"),
        ({"a": A, "kind": "d"}, "matrix D"),
        ({"a": A, "kind": "d", "b": -np.eye(3)}, "positive definite"),
        ({"a": A, "starts": -1}, "starts"),
        ({"a": A, "starts": 0}, "starts"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        beig.solve(**arguments)


@pytest.mark.parametrize("shape", [(), (1,), (0,), (2, 3), (70,), (3000,)])
def test_contractions_agree_with_einsum(shape):
    rng = np.random.default_rng(0)
    stored = [beig.generate("random", 4, 12), beig.Tensor.cp(4, [1, -2], rng.normal(size=(12, 2)))]
    stored.append(beig.Tensor.sparse(12, [[0, 1, 1, 11], [2, 2, 2, 2]], [1, 2]))
    x = rng.normal(size=(*shape, 12))
    for a in [*stored, beig.Operator(4, 12, stored[0].vector, stored[0].vector)][: 3 if shape == (3000,) else 4]:
        dense = np.asarray(stored[0] if isinstance(a, beig.Operator) else a)
        matrix = np.einsum("ijkl,...k,...l->...ij", dense, x, x, optimize=True)
        vector = np.einsum("...ij,...j->...i", matrix, x)
        for found, expected in [(a.matrix(x), matrix), (a.vector(x), vector), (a.scalar(x), (vector * x).sum(-1))]:
            assert np.shape(found) == expected.shape and np.allclose(found, expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize(
    "x, cause", [([1, 2], "3 components"), ([1, 2, np.nan], r"x\[2\] is not finite"), (1, "shape")]
)
def test_a_bad_vector_is_named(x, cause):
    with pytest.raises(ValueError, match=cause):
        beig.Tensor(A).vector(x)

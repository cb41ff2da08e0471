"""The norm of any array, and the moments of samples."""

import beig
import numpy as np
import pandas as pd
import pytest
import pyttb
from scipy import io, stats

RANDOM = np.random.default_rng(0)


def overlap(a, factors):
    for x in reversed(factors):
        a = a @ x.conj()
    return a


def test_the_norm_of_a_matrix_is_its_largest_singular_value():
    real, imaginary = RANDOM.standard_normal((2, 30, 400))
    for a in (real, real + 1j * imaginary, (real + 1j * imaginary).T):
        found = beig.norm(a)
        assert found.proved and found.value == pytest.approx(np.linalg.norm(a, 2), rel=1e-12)
        assert overlap(a, found.factors) == pytest.approx(found.value)


@pytest.mark.parametrize("dtype", [np.complex128, np.complex64, ">c16", np.float64])
def test_every_file_of_an_array_gives_its_factors(dtype, tmp_path):
    a = RANDOM.integers(-9, 9, (3, 1, 3, 2, 2)) @ [1, 0 if dtype is np.float64 else 1j]
    a = a.astype(dtype)
    np.save(tmp_path / "c.npy", a)
    np.save(tmp_path / "f.npy", np.asfortranarray(a))
    np.savez_compressed(tmp_path / "a.npz", a=a, count=3)
    io.savemat(tmp_path / "plain.mat", {"a": a})
    io.savemat(tmp_path / "packed.mat", {"a": a}, do_compression=True)
    expected = beig.norm(a)
    assert overlap(a, expected.factors) == pytest.approx(expected.value)
    for path in tmp_path.iterdir():
        assert all(map(np.array_equal, beig.norm(path).factors, expected.factors)), path


def test_the_text_of_pyttb_gives_its_factors(tmp_path):
    modes = [RANDOM.standard_normal((side, 2)) for side in (2, 3, 4)]
    kruskal = pyttb.ktensor(modes, np.array([1.0, 2.0]))
    for a in (kruskal, kruskal.full(), kruskal.full().to_sptensor()):
        pyttb.export_data(a, tmp_path / "a.tns")
        read, given = beig.norm(tmp_path / "a.tns"), beig.norm(a)
        assert np.concatenate(read.factors) == pytest.approx(np.concatenate(given.factors), abs=1e-6)


def test_extreme_points_to_the_norm():
    for a in (np.arange(8.0).reshape(2, 2, 2), np.ones((2, 3))):
        with pytest.raises(ValueError, match="beig.norm"):
            beig.extreme(a)


def test_a_frame_keeps_its_names_and_says_what_is_left_out():
    frame = pd.DataFrame(RANDOM.standard_t(5, (500, 3)) @ RANDOM.random((3, 3)), columns=["a", "b", "c"])
    frame.loc[7, "b"] = np.nan
    whole = frame.assign(day=pd.date_range("2020-01-01", periods=500), name="x")
    with pytest.warns(beig.BeigWarning, match='1 of 500 rows is left out, for missing values in "b"'):
        found = beig.moments(whole, num=2)
    assert found.notes == ['columns "day", "name" are not used'] and found.proved
    assert stats.kurtosis((frame @ found.weights).dropna(), fisher=False) == pytest.approx(found.value, rel=1e-10)
    assert np.cov(np.delete(found.projected, 7, 0).T, bias=True) == pytest.approx(np.eye(2))


def test_the_moment_tensor_is_the_mean_of_outer_powers():
    x = RANDOM.exponential(size=(100, 3))
    c = x - x.mean(0)
    assert np.asarray(beig.moment_tensor(x, 3)) == pytest.approx(np.einsum("ni,nj,nk->ijk", c, c, c) / 100)
    found = beig.moments(x, order=3)
    assert stats.skew(x @ found.weights) == pytest.approx(found.value, rel=1e-10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: beig.norm([[1, 2], [3]]), "not an array"),
        (lambda: beig.norm([1, 0, 0], shape=(2, 2)), "folds a vector of 4"),
        (lambda: beig.norm([[1j, np.nan]]), r"\[0, 1\]"),
        (lambda: beig.norm(np.eye(3), dicke=True), "vector of coefficients"),
        (lambda: beig.moments(np.eye(3)), "too few rows"),
        (lambda: beig.moments(np.ones((5, 2, 2))), "one sample in each row"),
        (lambda: beig.moments([1, 2, 4], order=2), "order must be 3"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()

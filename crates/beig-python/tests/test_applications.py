"""Stacks, hypergraphs and scans, against NumPy and closed forms."""

import beig
import numpy as np
import pytest


def test_a_stack_goes_on_past_a_bad_item():
    a = np.random.default_rng(0).normal(size=(50, 3, 3))
    a += a.transpose(0, 2, 1)
    d = np.tile(2 * np.eye(3), (50, 1, 1))
    expected = np.linalg.eigvalsh(a)[:, -1] / 2
    assert beig.solve_stack(a, kind="d", b=d[0]).values == pytest.approx(expected)
    d[7], expected[7] = 0, np.nan
    with pytest.warns(beig.BeigWarning, match="item 7"):
        result = beig.solve_stack(np.asfortranarray(a), kind="d", b=d)
    assert result.values == pytest.approx(expected, nan_ok=True) and result.vectors.shape == (50, 3)
    assert list(result.status[6:8]) == ["converged", "bad_input"]


def test_labels_come_back_as_they_went_in():
    result = beig.centrality([(1, "1"), {1, (2, 3)}, iter([1, None]), [1, 2.5], ["alone"]])
    assert list(result.centrality) == [1, "1", (2, 3), None, 2.5] and result.notes
    assert (result.value, result.centrality[1]) == pytest.approx((2, 1 / 3))


def test_edges_from_a_file_keep_their_weights(tmp_path):
    (tmp_path / "edges.csv").write_text("node1,node2,weight\np,q,3\nq,r,4\n")
    assert beig.centrality(beig.read_edges(tmp_path / "edges.csv")).value == pytest.approx(5)


@pytest.mark.parametrize("edges", [["pq"], [1, 2], [[1, 1]], [], [[[1], [2]]], [[np.nan, 1]]])
def test_bad_edges_are_refused(edges):
    with pytest.raises(ValueError):
        beig.centrality(edges)


def test_maps_keep_the_shape_of_the_scan():
    heights = np.arange(1.0, 25).reshape(2, 3, 4)
    kt = heights[..., None] * np.eye(15)[1]
    found = beig.kurtosis(np.broadcast_to(np.eye(3), (2, 3, 4, 3, 3)), kt, "dipy", mask=heights != 5)
    assert found.kurtosis == pytest.approx(np.where(heights != 5, heights, np.nan), nan_ok=True)
    assert found.direction[1, 2, 3] == pytest.approx([0, 1, 0], abs=1e-7) and found.skipped == {"masked": 1}
    assert found.notes[0] == "23 of 24 voxels solved; NaN: 1 masked" and "b-vectors" in found.notes[1]

    peaks = beig.peaks(heights[..., None] * np.eye(6)[3], "mrtrix", num=2).peaks
    assert abs(peaks[..., 0, 2]) == pytest.approx(heights * np.sqrt(5 / 4 / np.pi))
    assert np.isnan(peaks[..., 1, :]).all()
    with pytest.raises(ValueError, match="MRtrix3"):
        beig.peaks(kt)


def test_directions_can_be_turned_into_scanner_axes():
    # Y_2^0 peaks along the third axis of the image, which this affine lays along the scanner's first.
    fod, affine = np.eye(6)[[3]], [[0, 0, 3, 7], [2, 0, 0, 8], [0, 2, 0, 9], [0, 0, 0, 1]]
    assert beig.peaks(fod, "descoteaux07").axes == "bvec"
    turned = beig.peaks(fod, "descoteaux07", affine=affine, scanner_axes=True)
    assert abs(turned.peaks[0, 0]) == pytest.approx([np.sqrt(5 / 4 / np.pi), 0, 0], abs=1e-6)
    assert turned.axes == "scanner"
    with pytest.raises(ValueError, match="affine"):
        beig.peaks(fod, "tournier07", input_axes="image", scanner_axes=True)


def test_a_stack_names_its_first_failures_and_counts_them_all():
    with pytest.warns(beig.BeigWarning):
        result = beig.solve_stack([np.eye(2)] + [np.full((2, 2), np.nan)] * 7)
    assert [text.split(":")[0] for text in result.warnings[:-1]] == [f"item {i}" for i in range(1, 6)]
    assert result.warnings[-1].startswith("7 items failed") and len(result.errors) == 7


def test_guesses_about_edges_are_warnings(tmp_path):
    with pytest.warns(beig.BeigWarning, match="differ only in case"):
        beig.centrality([("ann", "bob"), ("Ann", "bob")])
    (tmp_path / "edges.txt").write_bytes("zoë bob\nbob cy\n".encode("cp1252"))
    with pytest.warns(beig.BeigWarning, match="edges.txt: not UTF-8"):
        edges = beig.read_edges(tmp_path / "edges.txt")
    with pytest.warns(beig.BeigWarning, match="edges.txt: not UTF-8"):
        beig.centrality(edges)


@pytest.mark.parametrize(("kind", "cause"), [("h", "bounds did not meet"), ("z", "not converged")])
def test_an_unconverged_centrality_warns(kind, cause):
    with pytest.warns(beig.BeigWarning, match=cause):
        assert not beig.centrality([(1, 2, 3), (3, 4, 5)], kind, max_iter=1).converged

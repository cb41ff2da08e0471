"""Peaks of simulated fibre distributions, by `beig peaks` and by MRtrix3's `sh2peaks -fast`.

Usage: peaks.py ORDER WORK_FOLDER BEIG

Both are timed as whole processes, on all cores.
"""

import json
import subprocess
import sys
from pathlib import Path

import nibabel as nib
import numpy as np
from dipy.reconst.shm import real_sh_tournier
from numpy.typing import NDArray
from timing import fastest

Array = NDArray[np.float64]

SHAPE = (40, 25, 20)
NOISE = 0.02
# Two peaks are one if they are this close, as a share of the amplitude.
SAME_PEAK = 0.01


def harmonics(order: int, x: Array) -> tuple[Array, Array]:
    """The basis at each direction, and the degree of each of its functions."""
    polar, azimuth = np.arccos(x[:, 2] / np.linalg.norm(x, axis=1)), np.arctan2(x[:, 1], x[:, 0])
    basis, _, degrees = real_sh_tournier(order, polar, azimuth, legacy=False)
    return basis, degrees


def crossing_fibres(order: int, voxels: int) -> Array:
    """One to three smoothed spikes in each voxel, and noise."""
    random = np.random.default_rng(order)
    basis, degrees = harmonics(order, random.normal(size=(3 * voxels, 3)))
    present = np.arange(3) <= random.integers(3, size=(voxels, 1))
    weights = random.uniform(0.2, 1, (voxels, 3)) * present
    spikes = np.einsum("vf,vfc->vc", weights, basis.reshape(voxels, 3, -1))
    return np.asarray((spikes + NOISE * random.normal(size=spikes.shape)) * np.exp(-((degrees / order) ** 2)))


def main() -> None:
    order, work = int(sys.argv[1]), Path(sys.argv[2])
    fod, ours_file, theirs_file = (work / f"{name}.nii" for name in ("fod", "ours", "theirs"))
    coefficients = crossing_fibres(order, int(np.prod(SHAPE))).astype(np.float32)
    nib.save(nib.Nifti1Image(coefficients.reshape(*SHAPE, -1), np.diag([2.0, 2, 2, 1])), fod)
    beig = [sys.argv[3], "peaks", fod, "--convention", "mrtrix", "--out", ours_file]
    sh2peaks = ["sh2peaks", "-fast", "-quiet", "-force", fod, theirs_file]
    seconds = [fastest(lambda run=run: subprocess.check_output(run))[0] for run in (beig, sh2peaks)]

    ours, theirs = (nib.load(file).get_fdata().reshape(-1, 3, 3) for file in (ours_file, theirs_file))
    heights = np.linalg.norm(theirs, axis=2)
    high = heights > 0.1 * heights[:, :1]
    gaps = np.linalg.norm(theirs[:, :, None] - np.concatenate([ours, -ours], axis=1)[:, None], axis=3)
    found = (gaps < SAME_PEAK * heights[:, :, None]).any(axis=2)
    # Where it overlooks a peak, its third is not among the three highest.
    displaced = np.linalg.norm(ours[:, 2:], axis=2) > heights
    report = {
        "ours": seconds[0],
        "theirs": seconds[1],
        "voxels": len(ours),
        "peaks": int(high.sum()),
        "missed": int((high & ~found & ~displaced).sum()),
    }
    print(json.dumps(report))


if __name__ == "__main__":
    main()

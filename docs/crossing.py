"""Draws crossing.png from two simulated bundles. It needs beig, DIPY and Matplotlib."""

from pathlib import Path

import beig
import matplotlib.pyplot as plt
import numpy as np
from dipy.reconst.shm import real_sh_tournier

SIDE, ORDER = 24, 8
W_NAMES = "0000 1111 2222 0001 0002 0111 0222 1112 1222 0011 0022 1122 0012 0112 0122"

x, y = np.meshgrid(*[np.linspace(0.02, 1, SIDE)] * 2, indexing="ij")
shares = np.exp(-((np.stack([y - 0.45, np.hypot(x + 0.3, y) - 0.9], -1) / 0.17) ** 4))
angles = np.stack([0 * x, np.arctan2(y, x + 0.3) + np.pi / 2], -1)
axes = np.stack([np.cos(angles), np.sin(angles), 0 * angles], -1)
inside = shares.sum(-1) > 0.2

# Each bundle has a stick and the water around it. The kurtosis comes from their covariance.
sticks = axes[..., :, None] * axes[..., None, :]
parts = np.concatenate([1.2 * sticks, 1.2 * sticks + 0.8 * np.eye(3)], -3)
fractions = np.concatenate([shares * [0.35, 0.6], shares * [0.65, 0.4]], -1) + 1e-12
fractions /= fractions.sum(-1, keepdims=True)
d = np.einsum("...c,...cij->...ij", fractions, parts)
spread = np.einsum("...c,...cij,...ckl->...ijkl", fractions, parts - d[..., None, :, :], parts)
indices = [map(int, name) for name in W_NAMES.split()]
w = np.stack([spread[..., i, j, k, m] + spread[..., i, k, j, m] + spread[..., i, m, j, k] for i, j, k, m in indices])
kmax = beig.kurtosis(d, np.moveaxis(w / (np.einsum("...ii", d) / 3) ** 2, 0, -1), "mrtrix", mask=inside).kurtosis

basis, _, degrees = real_sh_tournier(ORDER, np.full(angles.size, np.pi / 2), angles.ravel(), legacy=False)
fod = np.einsum("xyf,xyfc->xyc", shares, basis.reshape(SIDE, SIDE, 2, -1)) * np.exp(-((degrees / ORDER) ** 2))
peaks = beig.peaks(fod, "mrtrix", mask=inside, num=2, threshold=0.4).peaks

figure, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3.2), layout="constrained")
figure.colorbar(left.pcolormesh(x, y, kmax))
for k in range(2):
    u, v = peaks[..., k, 0], peaks[..., k, 1]
    right.quiver(x, y, u, v, pivot="mid", scale=70, headwidth=1, headlength=0, headaxislength=0)
for panel, title in ((left, "largest kurtosis"), (right, "peaks")):
    panel.set(title=title, aspect=1, xticks=[], yticks=[], xlim=(0, 1.02), ylim=(0, 1.02))
figure.savefig(Path(__file__).with_suffix(".png"), dpi=90)

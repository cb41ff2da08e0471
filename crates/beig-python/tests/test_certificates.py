"""Certificates, by our checker and by the NumPy lines of the manual."""

import json
import re
from pathlib import Path

import beig
import numpy as np
import pytest

PAGE = (Path(__file__).parents[3] / "docs/proofs.md").read_text(encoding="utf-8")
LINES = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)[0]


def test_check_takes_a_result_or_a_file(tmp_path):
    a = beig.generate("kofidis-regalia").to_dense()
    top = beig.extreme(a, "h", certificate=tmp_path / "proof.json")
    for certificate in [top.certificate, tmp_path / "proof.json", str(tmp_path / "proof.json")]:
        checked = beig.check(a, certificate)
        assert checked and (checked.kind, checked.attained, checked.bound) == ("h", top.attained, top.bound)
    assert not beig.check(1.001 * a, top.certificate)
    assert "another kind" in beig.check(a, top.certificate, "z").reason
    for bad in [None, {"version": 2}, tmp_path / "missing.json"]:
        with pytest.raises(ValueError, match="certificate"):
            beig.check(a, bad)


@pytest.mark.parametrize("order", [3, 4])
def test_the_lines_of_the_manual(order, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    a = beig.generate("random-uniform", order, 4).to_dense()
    np.save("a.npy", a)
    whole = beig.extreme(a).certificate

    def run(certificate):
        Path("proof.json").write_text(json.dumps(certificate))
        exec(LINES, {})

    run(whole)
    empty = {"margin": 0, "factor": (0 * np.array(whole["factor"])).tolist()}
    singular = np.zeros((4 + order % 2,) * 2).tolist()
    lower = {"eigenvector": [1, 0, 0, 0], "attained": -9, "bound": whole["bound"] - 1e-3}
    for damage in [empty | {"unit": 0}, empty | {"transform": singular}, lower, {"attained": whole["bound"]}]:
        with pytest.raises(AssertionError):
            run(whole | damage)

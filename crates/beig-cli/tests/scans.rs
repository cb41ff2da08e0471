//! `beig kurtosis` and `beig peaks`, from file to file.

use std::path::Path;
use std::process::{Command, Output};

use beig_mri::{Compression, Image};

fn write(path: &Path, voxels: usize, values: Vec<f64>) {
    let image = Image::new([voxels, 1, 1], values).unwrap();
    image.write(&mut std::fs::File::create(path).unwrap(), Compression::of(path).unwrap()).unwrap();
}

fn beig(folder: &Path, words: &str) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_beig"));
    let Output { status, stdout, stderr } =
        command.args(words.split(' ')).current_dir(folder).output().unwrap();
    (status.code(), String::from_utf8([stdout, stderr].concat()).unwrap())
}

#[test]
fn maps_are_written_and_bad_usage_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    // D is the identity and W x⁴ = 2x⁴ + y⁴ + z⁴, beside an empty voxel.
    write(&at("d.nii"), 2, [[1.0, 0.0].repeat(3), vec![0.0; 6]].concat());
    write(&at("w.nii.gz"), 2, [vec![2.0, 0.0, 1.0, 0.0, 1.0, 0.0], vec![0.0; 24]].concat());
    let words = "kurtosis d.nii w.nii.gz --convention mrtrix --out k.nii.gz --awf f.mif --direction x.nii --json";
    let (status, text) = beig(folder.path(), words);
    assert!(status == Some(0) && text.contains(r#""skipped":{"empty":1}"#), "{text}");
    assert!(text.contains(r#""axes":"scanner""#), "{text}");
    for (name, expected) in [("k.nii.gz", 2.0), ("f.mif", 0.4), ("x.nii", 1.0)] {
        let map = Image::read(at(name)).unwrap();
        assert!((map.get(0, 0) - expected).abs() < 1e-12 && map.get(1, 0).is_nan(), "{name}");
    }

    // A run in which no voxel has a result fails, and leaves the old maps as they were.
    write(&at("empty.nii"), 2, vec![0.0; 12]);
    let before = ["k.nii.gz", "x.nii"].map(|name| std::fs::read(at(name)).unwrap());
    assert_eq!(beig(folder.path(), &words.replace("d.nii", "empty.nii")).0, Some(1));
    assert_eq!(["k.nii.gz", "x.nii"].map(|name| std::fs::read(at(name)).unwrap()), before);

    // Y_2^0 is √(5/4π) at the poles.
    write(&at("fod.nii"), 1, vec![0.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
    assert_eq!(
        beig(folder.path(), "peaks fod.nii --convention dipy --num 2 --out p.nii").0,
        Some(0)
    );
    let peaks = Image::read(at("p.nii")).unwrap();
    assert!((peaks.get(0, 2).abs() - 0.630_783_13).abs() < 1e-6 && peaks.get(0, 3).is_nan());

    for (words, cause) in [
        ("peaks fod.nii --out p.nii", "PyDesigner"),
        ("peaks fod.nii --convention dipy --scanner-axes --out p.nii", "need an affine"),
        ("peaks fod.nii --convention fsl --out p.nii", "dipy_fit_dki"),
        ("peaks fod.nii --convention dipy --out ./fod.nii", "replace the input"),
        ("peaks fod.nii --convention dipy --out p.nrrd", ".nii.gz"),
        ("kurtosis fod.nii w.nii.gz --convention dipy --out k.nii", "2×1×1×15"),
    ] {
        let (status, text) = beig(folder.path(), words);
        assert!(status == Some(2) && text.contains(cause), "{words}: {text}");
    }
}

//! The maps of real scans, against the reference values beside them.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::capture;

/// The numbers of a .npy file of `f64`.
pub fn read_npy(path: &Path) -> Result<Vec<f64>> {
    let bytes = fs::read(path)?;
    let data = bytes
        .get(8..10)
        .and_then(|len| bytes.get(10 + usize::from(u16::from_le_bytes([len[0], len[1]]))..));
    let data = data.with_context(|| format!("{} is too short", path.display()))?;
    Ok(data.as_chunks().0.iter().map(|&number| f64::from_le_bytes(number)).collect())
}

/// Runs the command, and returns the values of each voxel that it wrote, in C order.
fn map(beig: &Path, folder: &Path, words: &str) -> Result<Vec<Vec<f64>>> {
    let work = tempfile::tempdir()?;
    let out = work.path().join("map.nii");
    capture(Command::new(beig).args(words.split(' ')).arg("--out").arg(&out).current_dir(folder))?;
    let bytes = fs::read(out)?;
    // A NIfTI-1 header has the three sizes at bytes 42 to 47, and the bits per value at byte 72.
    // The data starts at byte 352, with x varying fastest.
    let field = |at: usize| usize::from(u16::from_le_bytes([bytes[at], bytes[at + 1]]));
    let ([nx, ny, nz], data) = ([42, 44, 46].map(field), &bytes[352..]);
    let values: Vec<f64> = match field(72) {
        32 => data.as_chunks().0.iter().map(|&number| f32::from_le_bytes(number).into()).collect(),
        _ => data.as_chunks().0.iter().map(|&number| f64::from_le_bytes(number)).collect(),
    };
    let first = |voxel: usize| voxel / (ny * nz) + nx * (voxel / nz % ny + ny * (voxel % nz));
    Ok((0..nx * ny * nz)
        .map(|voxel| values[first(voxel)..].iter().copied().step_by(nx * ny * nz).collect())
        .collect())
}

/// The voxels whose D is nearly singular, for which NaN is also a right answer.
pub const BADLY_CONDITIONED: [usize; 2] = [51, 60];

pub fn kurtosis(beig: &Path, data: &Path) -> Result<()> {
    for (program, reference) in
        [("dipy", "kurtosis/largest.npy"), ("mrtrix", "mri/mrtrix-kmax.npy")]
    {
        let words =
            format!("kurtosis {program}-dt.nii.gz {program}-kt.nii.gz --convention {program}");
        let (found, expected) =
            (map(beig, &data.join("mri"), &words)?, read_npy(&data.join(reference))?);
        ensure!(found.len() == expected.len(), "the numbers of voxels differ");
        for (voxel, (found, expected)) in
            found.iter().map(|values| values[0]).zip(expected).enumerate()
        {
            let is_excused =
                found.is_nan() && (expected.is_nan() || BADLY_CONDITIONED.contains(&voxel));
            ensure!(
                (found / expected - 1.0).abs() <= 1e-8 || is_excused,
                "voxel {voxel} of {program} is {found}, not {expected}"
            );
        }
    }
    Ok(())
}

/// Each voxel of these files is (dᵀx)⁸, in the basis that the name gives.
pub fn lobes(beig: &Path, data: &Path) -> Result<()> {
    const D: [f64; 3] = [0.501_405_907_6, 0.601_687_089_1, 0.621_743_325_4];
    for basis in ["descoteaux07", "tournier07_legacy"] {
        let file = format!("lobe-{}.nii.gz", basis.replace('_', "-"));
        for peak in map(beig, &data.join("mri"), &format!("peaks {file} --convention {basis}"))? {
            let agrees = |sign: f64| (0..3).all(|i| (sign * peak[i] - D[i]).abs() <= 1e-5);
            ensure!(agrees(1.0) || agrees(-1.0), "{file} has the peak {:?}", &peak[..3]);
        }
    }
    Ok(())
}

pub fn peaks(beig: &Path, data: &Path) -> Result<()> {
    let expected = read_npy(&data.join("mri/fod-heights.npy"))?;
    for program in ["dipy", "mrtrix"] {
        let found = map(
            beig,
            &data.join("mri"),
            &format!("peaks fod-{program}.nii.gz --convention {program}"),
        )?;
        let heights: Vec<f64> =
            found.concat().chunks(3).map(|x| x[0].hypot(x[1]).hypot(x[2])).collect();
        ensure!(heights.len() == expected.len(), "the numbers of peaks differ");
        for (at, (found, expected)) in heights.iter().zip(&expected).enumerate() {
            // A peak is stored as amplitude times direction, so one that is not positive becomes
            // NaN.
            let agree =
                (found / expected - 1.0).abs() <= 1e-6 || found.is_nan() && *expected <= 0.0;
            ensure!(
                agree,
                "peak {} of voxel {} of {program} is {found}, not {expected}",
                at % 3,
                at / 3
            );
        }
    }
    Ok(())
}

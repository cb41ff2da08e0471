//! The arguments of the commands for MRI scans. Doc comments here are the text of `--help`.

use std::path::PathBuf;

use beig_mri::{Axes, Convention, Options, Which};
use clap::Args;

use crate::choices;

#[derive(Debug, Args)]
pub struct Kurtosis {
    /// The diffusion matrices D: 6 volumes in a .nii, .mif or .hdr file, gzipped or not
    pub dt: PathBuf,
    /// The kurtosis tensors W: 15 volumes
    pub kt: PathBuf,
    /// The largest kurtosis over all directions, or the smallest
    #[arg(long, default_value_t, value_parser = choices::which())]
    pub which: Which,
    /// Also write its direction here, as three volumes
    #[arg(long, value_name = "FILE")]
    pub direction: Option<PathBuf>,
    /// Also write the axonal water fraction here: kmax / (kmax + 3)
    #[arg(long, value_name = "FILE")]
    pub awf: Option<PathBuf>,
    #[command(flatten)]
    pub scan: Scan,
}

#[derive(Debug, Args)]
pub struct Peaks {
    /// Coefficients of even spherical harmonics, up to a degree from 2 to 16: a .nii, .mif or .hdr file
    pub fod: PathBuf,
    /// Most peaks for each voxel
    #[arg(long, value_name = "K", default_value_t = Options::DEFAULT_PEAKS)]
    pub num: usize,
    /// Keep only the peaks with an amplitude above this
    #[arg(long, value_name = "A", default_value_t = Options::DEFAULT_THRESHOLD, allow_negative_numbers = true)]
    pub threshold: f64,
    #[command(flatten)]
    pub scan: Scan,
}

#[derive(Debug, Args)]
pub struct Scan {
    /// Whose order of elements, or which harmonic basis, the files have; required, since a wrong one gives plausible nonsense
    #[arg(long, value_name = "NAME", long_help = format!("Required: {}", Convention::guide()))]
    pub convention: Option<Convention>,
    /// Work only on the voxels where this image is not zero
    #[arg(long, value_name = "FILE")]
    pub mask: Option<PathBuf>,
    /// Pair the voxels of the images by index, whatever their affines say
    #[arg(long)]
    pub by_index: bool,
    /// Write directions in scanner axes, as MRtrix3 expects, instead of the input's axes
    #[arg(long)]
    pub scanner_axes: bool,
    /// The axes of the input: scanner, bvec (as FSL and BIDS define them) or image [default: scanner for mrtrix, else bvec]
    #[arg(long, value_name = "AXES")]
    pub input_axes: Option<Axes>,
    /// Write the result here: .nii, .nii.gz, .mif or .mif.gz
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// Most threads to use [default: all cores]
    #[arg(long, value_name = "T")]
    pub threads: Option<usize>,
    /// Print the summary as one JSON object
    #[arg(long)]
    pub json: bool,
}

//! Maps against closed forms, and files against bytes laid out by hand.

use std::f64::consts::PI;

use beig_mri::*;

fn image(voxels: &[Vec<f64>]) -> Image {
    let values =
        (0..voxels[0].len()).flat_map(|volume| voxels.iter().map(move |voxel| voxel[volume]));
    Image::new([voxels.len(), 1, 1], values.collect()).unwrap()
}

/// The entries that these indices name, as a program lists them.
fn stored(names: &str, entry: impl Fn(&[usize]) -> f64) -> Vec<f64> {
    names
        .split(' ')
        .map(|name| entry(&name.bytes().map(|digit| usize::from(digit - b'1')).collect::<Vec<_>>()))
        .collect()
}

const AXIS: [f64; 3] = [2.0 / 7.0, 3.0 / 7.0, 6.0 / 7.0];

/// D has the eigenvalue 1e-3 along the axis and 2.5e-3 across, and W x⁴ = (axisᵀx)⁴.
fn voxel(convention: Convention) -> [Vec<f64>; 2] {
    let (d, swapped) = match convention {
        Convention::Mrtrix => ("11 22 33 12 13 23", "1333 2223"),
        Convention::DipyCli => ("11 12 13 22 23 33", "2223 1333"),
        _ => ("11 12 22 13 23 33", "2223 1333"),
    };
    let along = |index: &[usize]| index.iter().map(|&i| AXIS[i]).product::<f64>();
    let w = format!("1111 2222 3333 1112 1113 1222 {swapped} 2333 1122 1133 2233 1123 1223 1233");
    [stored(d, |at| 2.5e-3 * f64::from(at[0] == at[1]) - 1.5e-3 * along(at)), stored(&w, along)]
}

#[test]
fn every_convention_gives_the_closed_form() {
    for &convention in Convention::ALL {
        let [d, w] = voxel(convention).map(|entries| image(&[entries]));
        let map = kurtosis(&d, &w, None, &Options::new(convention).directions(true)).unwrap();
        assert!((map.kurtosis.get(0, 0) - 4.0).abs() < 1e-12 && map.summary.warnings.is_empty());
        assert!((map.water_fraction().unwrap().get(0, 0) - 4.0 / 7.0).abs() < 1e-12);
        assert!(
            (0..3).all(|i| (map.directions.as_ref().unwrap().get(0, i) - AXIS[i]).abs() < 1e-7)
        );
        let least =
            kurtosis(&d, &w, None, &Options::new(convention).which(Which::Smallest)).unwrap();
        assert!(least.kurtosis.get(0, 0).abs() < 1e-9 && least.water_fraction().is_err());
    }
    let [d, w] = voxel(Convention::Dipy).map(|entries| image(&[entries]));
    let wrong = kurtosis(&d, &w, None, &Options::new(Convention::Mrtrix)).unwrap();
    assert_eq!(wrong.summary.warnings, [Warning::NotPositiveDefinite(Some(Convention::Dipy))]);
}

#[test]
fn voxels_without_a_result_are_counted_by_cause() {
    let ([d, w], options) = (voxel(Convention::Mrtrix), Options::new(Convention::Mrtrix));
    let diagonal = |a: f64, b: f64| vec![a, a, b, 0.0, 0.0, 0.0];
    let all = [
        d.clone(),
        d.clone(),
        d.clone(),
        d,
        vec![0.0; 6],
        vec![f64::NAN; 6],
        diagonal(1e-3, 1e-10),
        diagonal(1e-9, 1e-9),
    ];
    let mask = image(&[1.0, 1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 1.0].map(|inside| vec![inside]));
    let map = kurtosis(&image(&all), &image(&vec![w.clone(); 8]), Some(&mask), &options).unwrap();
    assert_eq!(
        map.summary.to_string(),
        "3 of 8 voxels solved; NaN: 1 masked, 1 empty, 1 not finite, 2 not positive definite"
    );
    assert!((0..8).all(|voxel| map.kurtosis.get(voxel, 0).is_nan() == (voxel > 2)));
    let message = kurtosis(&image(&all), &image(&[w]), None, &options).unwrap_err().to_string();
    assert!(message.contains("8×1×1×6") && message.contains("1×1×1×15"), "{message}");
}

/// Y_l^m at a direction, as its real and imaginary part, by the recurrence in l.
fn harmonic(l: usize, m: usize, [x, y, z]: [f64; 3]) -> [f64; 2] {
    let first = (1..=m).fold(1.0, |p, k| -p * (2 * k - 1) as f64 * x.hypot(y));
    let step = |(p, q): (f64, f64), k: usize| {
        (((2 * k - 1) as f64 * z * p - (k + m - 1) as f64 * q) / (k - m) as f64, p)
    };
    let ratio: f64 = (l - m + 1..=l + m).map(|k| k as f64).product();
    let size =
        (m + 1..=l).fold((first, 0.0), step).0 * ((2 * l + 1) as f64 / (4.0 * PI * ratio)).sqrt();
    [size * (m as f64 * y.atan2(x)).cos(), size * (m as f64 * y.atan2(x)).sin()]
}

const BASES: [&str; 4] = ["tournier07", "tournier07_legacy", "descoteaux07", "descoteaux07_legacy"];

/// The coefficients of a function that is symmetric about the axis, with this weight for each degree.
fn zonal(order: usize, basis: &str, weight: impl Fn(usize) -> f64) -> Vec<f64> {
    let degrees =
        (0..=order as isize).step_by(2).flat_map(|l| (-l..=l).map(move |m| (l as usize, m)));
    let coefficient = |(l, m): (usize, isize)| {
        let is_imaginary = if basis.starts_with("tournier") { m < 0 } else { m > 0 };
        let factor = match basis {
            _ if m == 0 => 1.0,
            "tournier07_legacy" => 2.0,
            "descoteaux07" if m % 2 == -1 => -(2f64.sqrt()),
            _ => 2f64.sqrt(),
        };
        weight(l) * factor * harmonic(l, m.unsigned_abs(), AXIS)[usize::from(is_imaginary)]
    };
    degrees.map(coefficient).collect()
}

#[test]
fn a_lobe_in_another_basis_is_doubted() {
    // These are the weights of (axisᵀx)⁸, up to a factor.
    let weight = |l: usize| (0..l / 2).map(|k| (8 - 2 * k) as f64 / (11 + 2 * k) as f64).product();
    let warnings = |written: &str, read: &str| {
        let fod = image(&[zonal(8, written, weight)]);
        peaks(&fod, None, &Options::new(read.parse().unwrap())).unwrap().summary.warnings
    };
    assert!(BASES.iter().all(|basis| warnings(basis, basis).is_empty()));
    assert_eq!(warnings("descoteaux07", "dipy"), [Warning::OtherBasis(Convention::Descoteaux07)]);
    assert_eq!(
        warnings("descoteaux07_legacy", "descoteaux07"),
        [Warning::OtherBasis(Convention::Dipy)]
    );
    assert_eq!(
        warnings("tournier07_legacy", "mrtrix"),
        [Warning::OtherBasis(Convention::Tournier07Legacy)]
    );
}

#[test]
fn a_spike_peaks_on_its_axis_at_every_order() {
    // The high orders are slow, so the bases take turns there.
    let low = [2, 4, 6, 8].into_iter().flat_map(|order| BASES.map(|basis| (order, basis)));
    for (order, basis) in low.chain([10, 12, 14, 16].into_iter().zip(BASES)) {
        let (spike, convention) = (zonal(order, basis, |_| 1.0), basis.parse().unwrap());
        let (height, mut ball) = (spike.len() as f64 / (4.0 * PI), vec![0.0; spike.len()]);
        ball[0] = 1.0;
        let map = peaks(&image(&[spike, ball]), None, &Options::new(convention).num(2)).unwrap();
        assert!((0..3).all(|i| (map.peaks.get(0, i) / height - AXIS[i]).abs() < 1e-6), "{order}");
        // Its side lobes are rings, and a ball has no peak.
        assert!(map.peaks.get(0, 3).is_nan() && map.summary.count(Cause::NoPeak) == 1, "{order}");
    }
}

#[test]
fn a_swapped_and_scaled_file_is_read_and_its_place_kept() {
    let mut bytes = vec![0; 368];
    let mut put = |at: usize, field: Vec<u8>| bytes[at..at + field.len()].copy_from_slice(&field);
    put(0, 348u32.to_be_bytes().into());
    put(40, [5i16, 2, 1, 1, 1, 6].iter().flat_map(|side| side.to_be_bytes()).collect());
    put(70, 4i16.to_be_bytes().into());
    put(108, [368f32, 0.5, 10.0].iter().flat_map(|field| field.to_be_bytes()).collect());
    put(254, [&2i16.to_be_bytes()[..], &[0; 24], &(-1.25f32).to_be_bytes()].concat());
    put(344, b"n+1".into());
    bytes.extend((-6i16..6).flat_map(i16::to_be_bytes));
    let path = std::env::temp_dir().join(format!("beig-mri-{}.nii", std::process::id()));
    let read = |bytes: &[u8]| std::fs::write(&path, bytes).map(|()| Image::read(&path)).unwrap();
    let found = read(&bytes).unwrap();
    assert_eq!(
        (found.to_string(), found.get(0, 0), found.get(1, 5)),
        ("2×1×1×6".into(), 7.0, 12.5)
    );
    assert!(read(&bytes[..380]).unwrap_err().to_string().contains("truncated"));

    let (mut plain, mut packed) = (Vec::new(), Vec::new());
    found
        .write(&mut plain, Compression::None)
        .and(found.write(&mut packed, Compression::Gzip))
        .unwrap();
    assert_eq!(
        (&plain[254..256], &plain[280..284]),
        (&2i16.to_le_bytes()[..], &(-1.25f32).to_le_bytes()[..])
    );
    assert_eq!(read(&packed).unwrap().get(1, 5), 12.5);
    std::fs::remove_file(path).unwrap();
}

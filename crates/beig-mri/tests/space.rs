//! Images are paired by their place in space, whatever their format and order of storage.

use beig_mri::*;

type Affine = [[f64; 4]; 3];

const SHAPE: [usize; 3] = [2, 3, 4];
/// A quarter turn about z, with voxels of 1 × 2 × 3.
const AFFINE: Affine = [[0.0, -2.0, 0.0, 10.0], [1.0, 0.0, 0.0, 20.0], [0.0, 0.0, 3.0, 30.0]];

fn point(affine: &Affine, [nx, ny, _]: [usize; 3], voxel: usize) -> [f64; 3] {
    let index = [voxel % nx, voxel / nx % ny, voxel / (nx * ny), 1];
    affine.map(|row| (0..4).map(|k| row[k] * index[k] as f64).sum())
}

/// A positive integer that differs from voxel to voxel.
fn label([x, y, z]: [f64; 3]) -> f64 {
    (y - 19.0) + (10.0 - x) + 2.0 * (z - 30.0)
}

/// An image whose values are a function of the place and the volume.
fn field(
    shape: [usize; 3],
    affine: Affine,
    volumes: usize,
    value: impl Fn(f64, usize) -> f64,
) -> Image {
    let voxels: usize = shape.iter().product();
    let at = |k: usize| value(label(point(&affine, shape, k % voxels)), k / voxels);
    Image::new(shape, (0..voxels * volumes).map(at).collect()).unwrap().with_affine(affine).unwrap()
}

fn identity() -> Image {
    field(SHAPE, AFFINE, 6, |_, volume| f64::from(volume < 3))
}

/// W x⁴ is the label times x₁⁴.
fn w(shape: [usize; 3], affine: Affine) -> Image {
    field(shape, affine, 15, |label, volume| if volume == 0 { label } else { 0.0 })
}

/// Reads the first of these files.
fn read(files: &[(&str, &[u8])]) -> Result<Image, Error> {
    let name = format!("beig-mri-{}-{:?}", std::process::id(), std::thread::current().id());
    let folder = std::env::temp_dir().join(name);
    std::fs::create_dir_all(&folder).unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.join(name), bytes).unwrap());
    let image = Image::read(folder.join(files[0].0));
    std::fs::remove_dir_all(folder).unwrap();
    image
}

fn written(image: &Image, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    image.write_as(&mut bytes, format).unwrap();
    bytes
}

#[track_caller]
fn assert_holds(image: &Image, value: impl Fn(f64, usize) -> f64) {
    assert_eq!(image.voxels(), 24);
    for (voxel, volume) in (0..24 * image.volumes()).map(|k| (k % 24, k / 24)) {
        let place = point(&image.affine().unwrap(), image.shape(), voxel);
        let (found, expected) = (image.get(voxel, volume), value(label(place), volume));
        assert!(
            (found - expected).abs() < 1e-4 || found.is_nan() && expected.is_nan(),
            "{found} at {place:?}"
        );
    }
}

#[test]
fn every_order_of_storage_gives_the_same_map() {
    let options = Options::new(Convention::Mrtrix).directions(true);
    let permutations = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    for (axes, flips) in
        permutations.into_iter().flat_map(|axes| (0..8).map(move |flips| (axes, flips)))
    {
        let shape = axes.map(|axis| SHAPE[axis]);
        let mut affine = AFFINE.map(|row| [row[axes[0]], row[axes[1]], row[axes[2]], row[3]]);
        for k in (0..3).filter(|k| flips & (1 << k) != 0) {
            for row in &mut affine {
                (row[3], row[k]) = (row[3] + row[k] * (shape[k] - 1) as f64, -row[k]);
            }
        }
        let mif = written(&w(shape, affine), Format::Mif(Compression::Gzip));
        let w = read(&[("w.mif.gz", &[mif, vec![0; 20]].concat())]).unwrap();
        let mask = field(shape, affine, 1, |label, _| f64::from(label > 5.0));
        let map = kurtosis(&identity(), &w, Some(&mask), &options).unwrap();
        assert_holds(&map.kurtosis, |label, _| if label > 5.0 { label } else { f64::NAN });
        assert!((map.directions.unwrap().get(23, 0) - 1.0).abs() < 1e-9);
        assert_eq!(map.summary.warnings, []);
        assert_eq!(map.summary.notes().len(), if affine == AFFINE { 2 } else { 4 });
    }
}

#[test]
fn other_grids_are_refused_unless_pairing_is_by_index() {
    let options = Options::new(Convention::Mrtrix);
    for (column, change) in [(3, 0.5), (3, 2.0), (1, 0.2), (2, 0.1)] {
        let mut moved = AFFINE;
        moved[0][column] += change;
        let error = kurtosis(&identity(), &w(SHAPE, moved), None, &options).unwrap_err();
        assert!(error.to_string().contains("W is on another grid than D"), "{error}");
        let map = kurtosis(&identity(), &w(SHAPE, moved), None, &options.clone().by_index(true));
        assert_eq!(map.unwrap().summary.warnings, [Warning::OtherPlace("W")]);
    }
    let mask = Image::new(SHAPE, vec![1.0; 24]).unwrap();
    let map = kurtosis(&identity(), &w(SHAPE, AFFINE), Some(&mask), &options).unwrap();
    assert_eq!(map.summary.warnings, [Warning::NoPlace("the mask")]);
}

#[test]
fn the_qform_places_an_image_without_an_sform() {
    let mut bytes = written(&identity(), Format::Nifti(Compression::None));
    let qform = [0.0, 0.0, 0.5f32.sqrt(), 10.0, 20.0, 39.0].map(f32::to_le_bytes);
    bytes[76..80].copy_from_slice(&(-1f32).to_le_bytes());
    bytes[256..280].copy_from_slice(qform.as_flattened());
    bytes[252] = 1;
    assert_eq!(read(&[("d.nii", &bytes)]).unwrap().affine(), Some(AFFINE));
    bytes[254] = 0;
    let (d, options) = (read(&[("d.nii", &bytes)]).unwrap(), Options::new(Convention::Mrtrix));
    let map = kurtosis(&d, &w(SHAPE, AFFINE), None, &options).unwrap();
    assert_holds(&map.kurtosis, |label, _| label);
    assert!((map.kurtosis.get(0, 0) - 19.0).abs() < 1e-9);
}

#[test]
fn directions_are_turned_into_scanner_axes() {
    // The coefficient of Y_2^1 alone is the form -xz, which peaks along (1, 0, -1).
    let mut mirrored = AFFINE;
    mirrored[1][0] = -1.0;
    for (affine, axes, [x, y, z]) in [
        (AFFINE, Axes::Scanner, [1.0, 0.0, -1.0]),
        (AFFINE, Axes::Image, [0.0, 1.0, -1.0]),
        (AFFINE, Axes::Bvec, [0.0, -1.0, -1.0]),
        (mirrored, Axes::Image, [0.0, -1.0, -1.0]),
        (mirrored, Axes::Bvec, [0.0, -1.0, -1.0]),
    ] {
        let fod = field([1; 3], affine, 6, |_, volume| f64::from(volume == 4));
        let options = Options::new(Convention::Mrtrix).input_axes(axes).scanner_axes(true);
        let map = peaks(&fod, None, &options).unwrap();
        let along = x * map.peaks.get(0, 0) + y * map.peaks.get(0, 1) + z * map.peaks.get(0, 2);
        assert!(
            (along.abs() - (15.0 / (8.0 * std::f64::consts::PI)).sqrt()).abs() < 1e-6,
            "{axes}"
        );
        assert_eq!(map.summary.axes, Some(Axes::Scanner));
    }
}

fn mif(lines: &str, data: &[u8]) -> Vec<u8> {
    let rows = "transform: 0,-1,0,10\ntransform: 1,0,0,20\ntransform: 0,0,1,30";
    let header = format!("mrtrix image\nvox: 1,2,3,nan\n{rows}\nfile: . 400\n{lines}\nEND\n");
    [format!("{header:\0<400}").as_bytes(), data].concat()
}

#[test]
fn mif_layouts_types_and_scaling_are_read() {
    // Each layout comes with the position in the file of the element (i, j, k, volume).
    type Position = fn([usize; 4]) -> usize;
    let layouts: [(&str, Position); 3] = [
        ("-0,+1,+2,+3", |[i, j, k, v]| (1 - i) + 2 * j + 6 * k + 24 * v),
        ("+3,-1,+2,+0", |[i, j, k, v]| v + 2 * (2 - j) + 6 * k + 24 * i),
        ("+0,+3,-2,-1", |[i, j, k, v]| i + 2 * (1 - v) + 4 * (3 - k) + 16 * j),
    ];
    for (layout, position) in layouts {
        let mut data = [[0; 2]; 48];
        for n in 0..48 {
            data[position([n % 2, n / 2 % 3, n / 6 % 4, n / 24])] = (2 * n as i16).to_be_bytes();
        }
        let lines = format!("dim: 2,3,4,2\nlayout: {layout}\ndatatype: Int16BE\nscaling: 1,0.5");
        let image = read(&[("a.mif", &mif(&lines, data.as_flattened()))]).unwrap();
        assert_holds(&image, |label, volume| label + 24.0 * volume as f64);
    }
    let bits = mif("dim: 2,3,4\nlayout: +0,+1,+2\ndatatype: Bit", &[0xff, 0xe0, 0]);
    assert_holds(&read(&[("a.mif", &bits)]).unwrap(), |label, _| f64::from(label < 11.5));
}

#[test]
fn damaged_mif_headers_are_named() {
    for (line, cause) in [
        ("dim: 2,0,4", "`dim`"),
        ("dim: 2,3,5", "truncated"),
        ("dim: 9999999999,9999999999,9999999999", "memory"),
        ("layout: +0,+0,+1", "`layout`"),
        ("layout: +0,+1", "`layout`"),
        ("datatype: CFloat32LE", "CFloat32LE"),
        ("scaling: 2", "`scaling`"),
        ("file: a.dat", ".mih"),
        ("file: . 8", "`file`"),
    ] {
        let bytes =
            mif(&format!("dim: 2,3,4\nlayout: +0,+1,+2\ndatatype: UInt8\n{line}"), &[1; 24]);
        let message = read(&[("a.mif", &bytes)]).unwrap_err().to_string();
        assert!(message.contains(cause), "{line}: {message}");
    }
    assert!(read(&[("a.mif", b"mrtrix image\ndim: 2")]).unwrap_err().to_string().contains("END"));
}

#[test]
fn a_pair_is_read_by_either_name() {
    let mut bytes =
        written(&field(SHAPE, AFFINE, 1, |label, _| label), Format::Nifti(Compression::None));
    // The offset stays at 352, as MRtrix3 leaves it.
    bytes[345] = b'i';
    let (header, data) = (("a.1.hdr", &bytes[..348]), ("a.1.img", &bytes[352..]));
    assert_holds(&read(&[header, data]).unwrap(), |label, _| label);
    assert_holds(&read(&[data, header]).unwrap(), |label, _| label);
    assert_holds(&read(&[header, ("a.1.img", &bytes)]).unwrap(), |label, _| label);
    assert!(read(&[header]).unwrap_err().to_string().contains("a.1.img is missing"));
    assert!(read(&[data]).unwrap_err().to_string().contains("a.1.hdr is missing"));
    let analyze = [&bytes[..344], &[0; 4]].concat();
    assert_eq!(read(&[("a.1.hdr", &analyze), data]).unwrap().affine(), None);
}

#[test]
fn a_long_side_needs_nifti_2() {
    let bytes = written(
        &field([40_000, 1, 1], AFFINE, 1, |label, _| label),
        Format::Nifti(Compression::None),
    );
    assert_eq!((&bytes[4..7], &bytes[24..32]), (&b"n+2"[..], &40_000i64.to_le_bytes()[..]));
    assert_eq!(bytes[424..432], 10f64.to_le_bytes());
    let image = read(&[("a.nii", &bytes)]).unwrap();
    assert_eq!((image.affine(), image.get(39_999, 0)), (Some(AFFINE), 40_000.0));
}

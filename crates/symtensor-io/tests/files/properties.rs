//! Damaged files get a result or an error that names the file, and never a panic.

use proptest::prelude::*;
use proptest::sample::Index;

use crate::binary::*;
use crate::*;

fn samples() -> Vec<Vec<u8>> {
    let a = variable("A", 6, [1, 2, 2, 3]);
    let texts = [
        "i;j;value\n1;2;0,5\n\"2\";2;3\n",
        "sptensor\n2\n2 2\n1\n1 1 5\n",
        "ktensor\n2\n1 1\n1\n1\nmatrix\n2\n1 1\n1\nmatrix\n2\n1 1\n2\n",
        edges::HIF,
    ];
    let binary = [plain_npy(), npz(&[("A", plain_npy())]), mat(&[compressed(&a)]), mat(&[a])];
    binary.into_iter().chain(texts.map(Vec::from)).collect()
}

fn read_every_way(bytes: &[u8]) {
    on_file(bytes, |path| {
        let options = &ReadOptions::new();
        let results = [
            read_tensor(path, options).err(),
            read_stack(path, options).err(),
            read_edges(path, options).err(),
        ];
        results.iter().flatten().for_each(|error| assert_eq!(error.path(), Some(path)));
    });
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(8 * ProptestConfig::default().cases))]

    #[test]
    fn damaged_files(mut bytes in proptest::sample::select(samples()), edits: [(Index, u8, bool); 2]) {
        for (place, byte, insert) in edits {
            let at = place.index(bytes.len());
            if insert { bytes.insert(at, byte) } else { bytes[at] = byte }
        }
        read_every_way(&bytes);
    }
}

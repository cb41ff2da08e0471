//! What is written is read back exactly. Damaged files get a result or an error that names the
//! file, and never a panic.

use beig_gen::strategies;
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

fn tensors_of_every_form() -> impl Strategy<Value = Tensor> {
    prop_oneof![
        strategies::badly_scaled_problem(2..=5, 1..=5).prop_map(|case| Tensor::Packed(case.a)),
        strategies::degenerate_problem(2..=4, 1..=4).prop_map(|case| Tensor::Packed(case.a)),
        strategies::sparse_tensor(2..=4, 1..=12, 0..=12).prop_map(Tensor::Sparse),
        strategies::hypergraph(2..=4, 2..=8, 1..=8)
            .prop_map(|graph| Tensor::Sparse(graph.laplacian().unwrap())),
        strategies::cp_tensor(2..=5, 1..=5, 1..=6).prop_map(Tensor::Cp),
    ]
}

proptest! {
    #[test]
    fn a_tensor_survives_every_format(
        tensor in tensors_of_every_form(),
        extension in proptest::sample::select(&["npy", "npz", "mat", "tns", "txt", "csv"][..]),
    ) {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("a").with_extension(extension);
        write_tensor(&path, &tensor)?;
        let read = read_tensor(&path, &ReadOptions::new())?.value;
        prop_assert_eq!(read.to_packed()?, tensor.to_packed()?);
    }

    #[test]
    fn a_hypergraph_survives_an_edge_list(graph in strategies::hypergraph(2..=5, 2..=30, 1..=30)) {
        let mut written = Vec::new();
        let mut text = String::new();
        for edge in graph.adjacency()?.entries() {
            let mut labels: Vec<String> = edge.index.iter().map(|node| format!("n{node}")).collect();
            text += &format!("{} {:?}\n", labels.join(" "), edge.value);
            labels.sort();
            written.push((labels, edge.value));
        }
        let list = on_file(text, |path| read_edges(path, &ReadOptions::new().weighted(true)))?.value;
        let sorted = |(mut labels, weight): (Vec<&str>, f64)| {
            labels.sort_unstable();
            (labels.into_iter().map(String::from).collect::<Vec<_>>(), weight)
        };
        prop_assert_eq!(list.iter().map(sorted).collect::<Vec<_>>(), written);
    }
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

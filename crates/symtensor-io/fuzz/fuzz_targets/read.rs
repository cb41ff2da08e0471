#![no_main]

use symtensor_io::{ReadOptions, Unlisted, parse_formula, read_edges, read_stack, read_tensor};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let suffix = if bytes.len() % 7 == 0 { ".hgr" } else { "" };
    let file = tempfile::NamedTempFile::with_suffix(suffix).unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    let options = ReadOptions::new().symmetrize(bytes.len() % 2 == 1);
    let options = match bytes.len() % 11 {
        0 | 1 => options.header(bytes.len() % 11 == 0),
        2 => options.weighted(true).unlisted(Unlisted::Zero),
        3 => options.edge_column("1").weight_column("3"),
        4 => options.node_columns(["node", "2"]),
        _ => options,
    };
    let _ = read_tensor(file.path(), &options);
    let _ = parse_formula(&String::from_utf8_lossy(bytes), &options);
    let _ = read_stack(file.path(), &options).map(|stack| stack.value.item(0));
    let _ = read_edges(file.path(), &options).map(|edges| edges.value.uniform(None));
});

#![no_main]

use symtensor_io::{ReadOptions, parse_formula, read_edges, read_stack, read_tensor};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    let options = ReadOptions::new().symmetrize(bytes.len() % 2 == 1);
    let _ = read_tensor(file.path(), &options);
    let _ = parse_formula(&String::from_utf8_lossy(bytes), &options);
    let _ = read_stack(file.path(), &options).map(|stack| stack.value.item(0));
    let _ = read_edges(file.path(), &options).map(|edges| edges.value.uniform(None));
});

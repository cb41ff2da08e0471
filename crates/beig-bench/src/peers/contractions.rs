//! The Python package's contractions, against NumPy's and pyttb's on the dense array.

use serde::Deserialize;

use super::python;
use crate::report::{Table, row};

/// The seconds that each program takes for one call.
#[derive(Deserialize)]
struct Times {
    contraction: String,
    vectors: usize,
    beig: f64,
    einsum: f64,
    matmul: f64,
    ttsv: f64,
}

pub fn run(seed: u64) -> anyhow::Result<Table> {
    let columns = [
        "(m,n)",
        "contraction",
        "vectors",
        "beig, µs",
        "einsum / beig",
        "matmul / beig",
        "ttsv / beig",
    ];
    let mut table = Table::new("Contractions from Python", &columns);
    python::install_beig()?;
    for (order, dim) in [(4_usize, 10_usize), (3, 200), (4, 50)] {
        let [m, n, seed] = [order as u64, dim as u64, seed].map(|number| number.to_string());
        for times in python::run::<Vec<Times>>("contractions.py", &[&m, &n, &seed])? {
            let Times { contraction, vectors, beig, einsum, matmul, ttsv } = times;
            table.rows.push(row![
                (order, dim),
                contraction,
                vectors,
                1e6 * beig,
                einsum / beig,
                matmul / beig,
                ttsv / beig
            ]);
        }
    }
    Ok(table)
}

//! Triangles, and averaging that discards much, in every reader.

use symtensor_io::*;

use crate::{assert_error, on_file, tensor, tensor_with};

struct Array {
    shape: Vec<usize>,
    values: Vec<f64>,
}

impl Array {
    fn new(order: usize, dim: usize, entry: impl Fn(&[usize]) -> f64) -> Self {
        let values =
            (0..dim.pow(order as u32)).map(|at| entry(&index_at(at, order, dim))).collect();
        Self { shape: vec![dim; order], values }
    }

    /// The array as coordinate text with every index, and as Tensor Toolbox's dense text.
    fn texts(&self) -> [String; 2] {
        let (order, dim) = (self.shape.len(), self.shape[0]);
        let mut listed = "i ".repeat(order) + "value\n";
        let mut dense = format!("tensor\n{order}\n{}\n", format!("{dim} ").repeat(order));
        for (at, value) in self.values.iter().enumerate() {
            listed.extend(index_at(at, order, dim).iter().map(|i| format!("{} ", i + 1)));
            listed += &format!("{value:e}\n");
            dense += &format!("{value:e}\n");
        }
        [listed, dense]
    }

    fn in_memory(&self, options: &ReadOptions) -> Result<Tensor, Error> {
        Tensor::from_array(&self.shape, &self.values, Precision::Double, options)
    }

    /// A stack of zeros and then this array.
    fn stack(&self, options: &ReadOptions) -> Stack {
        let values = [vec![0.0; self.values.len()], self.values.clone()].concat();
        Stack::from_array(&[&[2], &self.shape[..]].concat(), &values, Precision::Double, options)
            .unwrap()
    }

    /// The warnings of the four readers when they symmetrize.
    fn warnings(&self) -> [Option<String>; 4] {
        let options = ReadOptions::new().symmetrize(true);
        let [listed, dense] = self.texts().map(|text| {
            let notes = on_file(text, |path| read_tensor(path, &options)).unwrap().notes;
            let is_about_averaging = |text: &String| text.contains("symmetric part");
            notes.iter().filter_map(Note::warning).find(is_about_averaging)
        });
        let in_memory = self.in_memory(&options).unwrap().asymmetry_note();
        let [in_memory, stack] =
            [in_memory, self.stack(&options).asymmetry_note()].map(|note| note?.warning());
        [in_memory, stack, listed, dense]
    }

    #[track_caller]
    fn assert_warned(&self, phrases: &[&str]) {
        for warning in self.warnings().map(Option::unwrap_or_default) {
            assert!(phrases.iter().all(|phrase| warning.contains(phrase)), "{warning:?}");
        }
    }

    fn refusals(&self) -> [Refusal; 4] {
        let (options, [listed, dense]) = (ReadOptions::new(), self.texts());
        [
            self.in_memory(&options).unwrap_err(),
            self.stack(&options).item(1).unwrap_err(),
            tensor(listed).unwrap_err(),
            tensor(dense).unwrap_err(),
        ]
        .map(|error| {
            assert_eq!(error.kind(), ErrorKind::NotSymmetric);
            if error.is_triangle() { Refusal::Triangle } else { Refusal::Other }
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Refusal {
    Triangle,
    Other,
}

fn index_at(at: usize, order: usize, dim: usize) -> Vec<usize> {
    (0..order as u32).rev().map(|k| at / dim.pow(k) % dim).collect()
}

#[test]
fn a_triangle_is_refused_as_one() {
    for (order, dim) in [(2, 2), (2, 40), (3, 3), (3, 17), (4, 3)] {
        let upper = Array::new(order, dim, |index| f64::from(index.is_sorted()));
        let mut lower = Array::new(order, dim, |index| f64::from(index.iter().rev().is_sorted()));
        assert_eq!([upper.refusals(), lower.refusals()], [[Refusal::Triangle; 4]; 2]);
        lower.values[1] = 0.5;
        assert_eq!(lower.refusals(), [Refusal::Other; 4]);
    }
    assert_error(tensor("1 2 5\n1 2 6"), ErrorKind::NotSymmetric, "line 2");
}

#[test]
fn a_triangle_of_whole_numbers_is_not_taken_for_entries() {
    for grid in ["150 145 70\n0 130 70\n0 0 110", "2 0 0\n1 2 0\n1 1 2", "4 1\n0 3"] {
        assert_error(tensor(grid), ErrorKind::NotSymmetric, "A + A' - diag(diag(A))");
    }
    let either = "1 1 3\n0 1 2\n0 0 1";
    let notes = on_file(either, |path| read_tensor(path, &ReadOptions::new())).unwrap().notes;
    assert!(notes.iter().filter_map(Note::warning).any(|text| text.contains("triangle")));
    let entries = tensor_with(either, &ReadOptions::new().layout(Layout::Coordinates)).unwrap();
    assert!(entries.values().eq([1.0, 2.0, 3.0]));
}

#[test]
fn a_triangle_whose_other_half_is_blank_is_named() {
    for text in [
        "1.5 2 3\n    4 5\n      6\n",
        "# Stiffness\n1.5\n2 4\n3 5 6\n",
        ",a,b,c\na,1.5,2,3\nb,,4,5\nc,,,6\n",
    ] {
        assert_error(tensor(text), ErrorKind::NotSymmetric, "across the diagonal");
    }
}

fn matrix<const N: usize>(rows: [[f64; N]; N]) -> Array {
    Array::new(2, N, |index| rows[index[0]][index[1]])
}

#[test]
fn averaging_a_triangle_is_doubted() {
    // The skew part has the norm √2, and the matrix has the norm 3.
    matrix([[1.0, 2.0], [0.0, 2.0]]).assert_warned(&["triangle", "halved", "47% of the norm"]);
    matrix([[1.0, 0.0], [0.001, 2.0]]).assert_warned(&["triangle"]);
    Array::new(3, 3, |index| f64::from(index.is_sorted())).assert_warned(&["triangle"]);
}

#[test]
fn the_loss_is_measured_at_any_scale() {
    for scale in [1e-200, 1.0, 1e200] {
        // The skew part has the norm √8, and the matrix has the norm √12.
        let rows = [[1.0, 3.0], [-1.0, 1.0]].map(|row| row.map(|x| x * scale));
        matrix(rows).assert_warned(&["82% of the norm", "89% at entry (1,2)"]);
    }
}

#[test]
fn a_huge_entry_hides_no_loss() {
    for huge in [1e6, 1e15, 1e30] {
        let phrases = ["under 0.1% of the norm", "89% at entry (2,3)"];
        matrix([[huge, 0.0, 0.0], [0.0, 1.0, 3.0], [0.0, -1.0, 1.0]]).assert_warned(&phrases);
        matrix([[1.0, huge, 0.0], [huge, 1.0, 3.0], [0.0, -1.0, 1.0]]).assert_warned(&phrases);
    }
}

#[test]
fn averaging_away_rounding_is_not_doubted() {
    for rows in [
        [[1.0, 0.333, 0.0001], [0.334, 2.0, 0.5], [0.0002, 0.5, 3.0]],
        [[1.0, 1e-17, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]],
        [[1.0, 0.5, 3e-8], [0.5, 2.0, -1e-8], [-2e-8, 4e-8, 1e-8]],
        [[1.0, 1e-17, 3e-17], [-2e-17, 1e-17, 0.0], [1e-17, 2e-17, 0.0]],
        [[0.0; 3]; 3],
    ] {
        assert_eq!(matrix(rows).warnings(), [const { None }; 4], "{rows:?}");
    }
}

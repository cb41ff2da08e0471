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

    fn refusals(&self) -> [ErrorKind; 4] {
        let (options, [listed, dense]) = (ReadOptions::new(), self.texts());
        [
            self.in_memory(&options).unwrap_err().kind(),
            self.stack(&options).item(1).unwrap_err().kind(),
            tensor(listed).unwrap_err().kind(),
            tensor(dense).unwrap_err().kind(),
        ]
    }
}

fn index_at(at: usize, order: usize, dim: usize) -> Vec<usize> {
    (0..order as u32).rev().map(|k| at / dim.pow(k) % dim).collect()
}

#[test]
fn a_triangle_is_refused_as_one() {
    for (order, dim) in [(2, 2), (2, 40), (3, 3), (3, 17), (4, 3)] {
        let upper = Array::new(order, dim, |index| f64::from(index.is_sorted()));
        let mut lower = Array::new(order, dim, |index| f64::from(index.iter().rev().is_sorted()));
        assert_eq!([upper.refusals(), lower.refusals()], [[ErrorKind::Triangle; 4]; 2]);
        lower.values[1] = 0.5;
        assert_eq!(lower.refusals(), [ErrorKind::NotSymmetric; 4]);
    }
    assert_error(tensor("1 2 5\n1 2 6"), ErrorKind::NotSymmetric, "line 2");
}

#[test]
fn a_triangle_of_whole_numbers_is_not_taken_for_entries() {
    for grid in ["150 145 70\n0 130 70\n0 0 110", "2 0 0\n1 2 0\n1 1 2", "4 1\n0 3"] {
        assert_error(tensor(grid), ErrorKind::Triangle, "A + A' - diag(diag(A))");
    }
    let either = "1 1 3\n0 1 2\n0 0 1";
    let notes = on_file(either, |path| read_tensor(path, &ReadOptions::new())).unwrap().notes;
    assert!(notes.iter().filter_map(Note::warning).any(|text| text.contains("triangle")));
    let entries = tensor_with(either, &ReadOptions::new().layout(Layout::Coordinates)).unwrap();
    assert!(entries.values().eq([1.0, 2.0, 3.0]));
}

//! What the forms tell of their entries, against their contractions.

use std::ops::ControlFlow;

use symtensor::*;

#[test]
fn diagonals_and_listed_entries_are_those_of_the_form() {
    let cp = CpTensor::new(4, 3, vec![2.0, -1.0], vec![1.0, 0.0, 3.0, 0.5, -2.0, 0.0]).unwrap();
    let sparse = SparseTensor::from_entries(4, 3, [([2, 0, 1, 1], 0.1), ([1; 4], -7.0)]).unwrap();
    let d = [2.0, 1.0, 0.0, 1.0, 3.0, 0.0, 0.0, 0.0, 5.0];
    let forms: [(Box<dyn SymmetricTensor>, Option<usize>); 7] = [
        (Box::new(cp.to_packed().unwrap()), Some(9)),
        (Box::new(cp), None),
        (Box::new(sparse), Some(2)),
        (Box::new(DiagonalTensor::new(4, vec![1.0, 0.0, -2.0]).unwrap()), Some(2)),
        (Box::new(QuadraticPower::new(4, 3, &d).unwrap()), None),
        (Box::new(QuadraticPower::new(2, 3, &d).unwrap()), Some(4)),
        (Box::new(QuadraticPower::identity(2, 3).unwrap()), Some(3)),
    ];
    let x = [0.3, -1.1, 0.7];
    for (a, nonzero) in forms {
        for (i, entry) in a.diagonal_entries().unwrap().into_iter().enumerate() {
            let axis = [0, 1, 2].map(|j| f64::from(i == j));
            assert!((entry - a.scalar_at(&axis).unwrap()).abs() < 1e-12);
        }
        let (mut count, mut sum) = (0, 0.0);
        let listed = a.visit_entries(&mut |index, value| {
            count += 1;
            sum += index.iter().fold(value * multiplicity(index), |term, &i| term * x[i]);
            ControlFlow::Continue(())
        });
        assert_eq!(listed.then_some(count), nonzero);
        assert!(!listed || (sum - a.scalar_at(&x).unwrap()).abs() < 1e-12);
    }
}

//! Tests an implementation of [`SymmetricTensor`] against itself.

use crate::index::check_shape;
use crate::support::{axpy, dot, fill_uniform, matvec, norm, power, scale};
use crate::{Error, Scratch, SymmetricTensor, interpolate};

/// Tests that a tensor's contractions are the derivatives of one homogeneous form.
///
/// At fixed random points it checks that A x^(m-1) has degree m - 1 and a symmetric Jacobian, and
/// that every other contraction agrees with it to 1e-8. The matrix forms are checked up to n = 500.
///
/// # Errors
/// [`Error::Inconsistent`] names the first property that fails.
pub fn check_derivatives(tensor: &(impl SymmetricTensor + ?Sized)) -> Result<(), Error> {
    check_shape(tensor.order(), tensor.dim())?;
    (0..3).try_for_each(|seed| check_at(tensor, seed))
}

fn check_at(tensor: &(impl SymmetricTensor + ?Sized), seed: u64) -> Result<(), Error> {
    const LARGEST_MATRIX: usize = 500;
    let (order, dim) = (tensor.order(), tensor.dim());
    let [x, u, v] = [0, 1, 2].map(|stream| {
        let mut vector = vec![0.0; dim];
        fill_uniform(seed, stream, &mut vector);
        scale(norm(&vector).recip(), &mut vector);
        vector
    });
    // Outputs start as NaN, which exposes a method that adds to its buffer.
    let run = |len: usize, contract: &dyn Fn(&mut [f64], &mut Scratch)| {
        let mut out = vec![f64::NAN; len];
        contract(&mut out, &mut Scratch::new());
        out
    };
    let vector_at = |x: &[f64]| run(dim, &|out, s| tensor.contract_vector(x, out, s));
    let vector = vector_at(&x);
    let ju = run(dim, &|out, s| {
        interpolate::product(order, |x, out, s| tensor.contract_vector(x, out, s), &x, &u, out, s)
    });
    let jv = run(dim, &|out, s| {
        interpolate::product(order, |x, out, s| tensor.contract_vector(x, out, s), &x, &v, out, s)
    });
    let size = norm(&vector).max(norm(&ju)).max(norm(&jv)).max(f64::MIN_POSITIVE);
    let agree = |property, found: &[f64], expected: &[f64]| {
        let mut difference = found.to_vec();
        axpy(-1.0, expected, &mut difference);
        let error = norm(&difference) / size.max(norm(expected));
        if error <= 1e-8 { Ok(()) } else { Err(Error::Inconsistent { property, error }) }
    };

    agree("contract_vector does not overwrite its output with finite numbers", &vector, &vector)?;
    let mut stretched = vector_at(&x.iter().map(|x| -1.5 * x).collect::<Vec<_>>());
    scale(power(-1.5, order - 1).recip(), &mut stretched);
    agree("contract_vector is not homogeneous of degree m - 1", &stretched, &vector)?;
    agree("contract_vector is not a gradient", &[dot(&v, &ju)], &[dot(&u, &jv)])?;
    let scalar = tensor.contract_scalar(&x, &mut Scratch::new());
    agree("contract_scalar disagrees with contract_vector", &[scalar], &[dot(&vector, &x)])?;
    let product = run(dim, &|out, s| tensor.contract_product(&x, &u, out, s));
    agree("contract_product disagrees with contract_vector", &product, &ju)?;
    let line = run(order + 1, &|out, s| tensor.contract_line(&x, &u, out, s));
    let sampled = run(order + 1, &|out, s| {
        interpolate::line(|x, s| tensor.contract_scalar(x, s), &x, &u, out, s)
    });
    agree("contract_line disagrees with contract_vector", &line, &sampled)?;
    let batch = run(dim, &|out, s| tensor.contract_vector_batch(&[&x], &mut [out], s));
    agree("contract_vector_batch disagrees with contract_vector", &batch, &vector)?;
    let batch = run(order + 1, &|out, s| tensor.contract_line_batch(&[&x], &[&u], &mut [out], s));
    agree("contract_line_batch disagrees with contract_line", &batch, &line)?;
    if dim <= LARGEST_MATRIX {
        let matrix = run(dim * dim, &|out, s| tensor.contract_matrix(&x, out, s));
        let product = run(dim, &|out, _| matvec(&matrix, &u, out));
        agree("contract_matrix disagrees with contract_vector", &product, &ju)?;
        let batch = run(dim * dim, &|out, s| tensor.contract_matrix_batch(&[&x], &mut [out], s));
        agree("contract_matrix_batch disagrees with contract_matrix", &batch, &matrix)?;
    }
    Ok(())
}

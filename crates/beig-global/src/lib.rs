//! The largest or smallest eigenvalue of a real symmetric tensor, with a proof where one can be had.

mod check;

//! The rows of the paper's tables, with its figures as printed.

use Family::*;

/// The tensor A.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Cubic,
    Quartic,
    Sine,
    Random,
    Arctan,
    RandomSum,
}

/// The tensor B.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Constraint {
    Z,
    H,
    /// Example 7, of this order.
    D(usize),
    /// Example 8, of this order.
    B(usize),
}

/// One method's figures in the paper's columns λ, occ, iter, iter-in, time, Res and suc, with
/// spaces between them. `_` stands for a figure that the paper does not give.
pub type Printed = &'static str;

/// A, its order and dimension, B, and the figures of FCG and of GEAP. Tables 1 and 4 have a row for
/// each eigenvalue; the others give the largest.
pub struct Row(pub Family, pub usize, pub usize, pub Constraint, pub Printed, pub Option<Printed>);

#[rustfmt::skip]
pub const TABLES: [(&str, &[Row]); 8] = {
    use Constraint::*;
    [
        ("Z-eigenpairs of Example 1", &[
            Row(Cubic, 3, 3, Z, "0.8730 440 8.3 _ 0.00049 _ _", Some("0.8730 369 13 _ 0.00061 _ _")),
            Row(Cubic, 3, 3, Z, "0.4306 322 8.5 _ 0.00052 _ _", Some("0.4306 311 23 _ 0.00113 _ _")),
            Row(Cubic, 3, 3, Z, "0.0180 129 9 _ 0.00056 _ _", Some("0.0180 168 41 _ 0.00198 _ _")),
            Row(Cubic, 3, 3, Z, "-0.0006 109 8.4 _ 0.00048 _ _", Some("-0.0006 152 17 _ 0.00079 _ _")),
        ]),
        ("Z-eigenpairs of Examples 3 and 4", &[
            Row(Sine, 4, 20, Z, "101.8 40 13 _ 0.00183 _ 100", Some("101.8 47 71.6 _ 0.00982 _ 100")),
            Row(Sine, 4, 50, Z, "632.8 46 14.8 _ 0.03553 _ 100", Some("632.8 56 72.5 _ 0.15687 _ 100")),
            Row(Sine, 4, 80, Z, "1604 47 15.7 _ 0.32963 _ 100", Some("1604 51 73.9 _ 1.35663 _ 100")),
            Row(Sine, 5, 10, Z, "64.85 12 11.9 _ 0.00124 _ 100", Some("64.85 13 89.9 _ 0.00839 _ 100")),
            Row(Sine, 5, 20, Z, "359.1 24 14.2 _ 0.02457 _ 100", Some("359.1 21 91.5 _ 0.13536 _ 100")),
            Row(Sine, 5, 30, Z, "951.0 22 14.7 _ 0.20897 _ 100", Some("951.0 26 91.3 _ 1.12273 _ 100")),
            Row(Random, 3, 50, Z, "6.813 17 64.7 _ 0.00514 _ 100", Some("6.813 7 363 _ 0.05633 _ 37")),
            Row(Random, 3, 100, Z, "9.365 5 84.1 _ 0.02293 _ 100", Some("9.365 1 447 _ 0.26977 _ 16")),
            Row(Random, 3, 150, Z, "11.503 1 99.3 _ 0.10218 _ 100", Some("- - - _ - _ 0")),
            Row(Random, 3, 200, Z, "13.343 2 113 _ 0.28354 _ 100", Some("- - - _ - _ 0")),
            Row(Random, 4, 20, Z, "3.958 7 45.5 _ 0.00438 _ 100", Some("3.958 8 278 _ 0.03050 _ 85")),
            Row(Random, 4, 50, Z, "7.252 4 65.6 _ 0.12526 _ 100", Some("7.252 2 363 _ 0.70717 _ 44")),
            Row(Random, 4, 80, Z, "8.962 1 88.7 _ 1.43900 _ 100", Some("8.742 1 427 _ 6.83964 _ 11")),
        ]),
        ("Z-eigenpairs of Examples 5 and 6", &[
            Row(Arctan, 3, 100_000, Z, "1.275e+05 40 15.9 _ 0.00382 _ 100", Some("1.275e+05 40 26.2 _ 0.00612 _ 100")),
            Row(Arctan, 3, 1_000_000, Z, "1.273e+06 42 17.7 _ 0.13694 _ 100", Some("1.273e+06 42 26.6 _ 0.19658 _ 100")),
            Row(Arctan, 3, 10_000_000, Z, "1.273e+07 31 20.1 _ 1.65794 _ 100", Some("1.273e+07 31 28.1 _ 2.21683 _ 100")),
            Row(Arctan, 4, 10_000, Z, "1.42e+06 68 21 _ 0.00131 _ 100", Some("1.42e+06 68 27.7 _ 0.00202 _ 100")),
            Row(Arctan, 4, 100_000, Z, "4.515e+07 59 22.6 _ 0.00720 _ 100", Some("4.515e+07 59 26.7 _ 0.00825 _ 100")),
            Row(Arctan, 4, 1_000_000, Z, "1.43e+09 65 25.9 _ 0.19334 _ 100", Some("1.43e+09 65 29.1 _ 0.20815 _ 100")),
            Row(RandomSum, 5, 1_000, Z, "2.714e+07 20 17 _ 0.00008 _ 100", Some("2.714e+07 22 26 _ 0.00017 _ 100")),
            Row(RandomSum, 5, 10_000, Z, "8.32e+09 30 20.8 _ 0.00110 _ 100", Some("8.32e+09 35 28.6 _ 0.00179 _ 100")),
            Row(RandomSum, 5, 100_000, Z, "2.628e+12 32 25.6 _ 0.00569 _ 100", Some("2.628e+12 35 29.4 _ 0.00630 _ 100")),
            Row(RandomSum, 6, 100, Z, "1.112e+06 53 16.1 _ 0.00005 _ 100", Some("1.112e+06 57 22.5 _ 0.00011 _ 100")),
            Row(RandomSum, 6, 1_000, Z, "8.473e+08 57 20.9 _ 0.00011 _ 100", Some("8.473e+08 61 27.9 _ 0.00021 _ 100")),
            Row(RandomSum, 6, 10_000, Z, "8.943e+11 56 23.3 _ 0.00127 _ 100", Some("8.943e+11 64 28.5 _ 0.00179 _ 100")),
        ]),
        ("H-eigenpairs of Example 2", &[
            Row(Quartic, 4, 3, H, "2.3129 472 11 _ 0.00062 _ _", Some("2.3129 455 46 _ 0.00232 _ _")),
            Row(Quartic, 4, 3, H, "1.9316 330 11 _ 0.00061 _ _", Some("1.9316 334 42 _ 0.00210 _ _")),
            Row(Quartic, 4, 3, H, "0.8944 198 10 _ 0.00055 _ _", Some("0.8944 211 38 _ 0.00188 _ _")),
        ]),
        ("H-eigenpairs of Example 4", &[
            Row(Random, 4, 20, H, "54.55 6 44.2 _ 0.00393 _ 100", Some("54.55 2 221 _ 0.02235 _ 91")),
            Row(Random, 4, 50, H, "249.5 1 63 _ 0.13862 _ 100", Some("245.9 1 291 _ 0.61043 _ 84")),
            Row(Random, 4, 80, H, "494.7 1 76.2 _ 1.38651 _ 100", Some("495.1 1 330 _ 5.38138 _ 55")),
            Row(Random, 6, 10, H, "167 6 37.3 _ 0.01269 _ 100", Some("167 5 168 _ 0.05523 _ 94")),
            Row(Random, 6, 15, H, "497.4 1 42.9 _ 0.28657 _ 100", Some("497.4 1 180 _ 1.09749 _ 89")),
            Row(Random, 8, 5, H, "136.5 13 26.5 _ 0.00611 _ 100", Some("136.5 10 132 _ 0.03041 _ 100")),
            Row(Random, 8, 8, H, "839.3 10 37.9 _ 0.61933 _ 100", Some("839.3 8 194 _ 2.91084 _ 95")),
        ]),
        ("D-eigenpairs, even order", &[
            Row(Random, 6, 10, D(6), "0.3072 42 36.9 _ 0.01213 _ 100", Some("0.3072 43 138 _ 0.04743 _ 100")),
            Row(Random, 6, 15, D(6), "0.00717 30 42.1 _ 0.27046 _ 100", Some("0.00717 23 181 _ 1.04812 _ 82")),
            Row(Random, 8, 5, D(8), "1.745 65 26.6 _ 0.00476 _ 100", Some("1.745 63 69.2 _ 0.01253 _ 100")),
            Row(Random, 8, 8, D(8), "0.01916 6 35.4 _ 0.58249 _ 100", Some("0.01916 11 153 _ 2.28275 _ 100")),
        ]),
        ("D-eigenpairs, odd order", &[
            Row(Random, 5, 15, D(2), "0.03288 19 42.1 3 0.00923 6.5e-09 100", None),
            Row(Random, 5, 20, D(2), "0.0172 24 47.1 4 0.07145 7.1e-09 100", None),
            Row(Random, 7, 5, D(2), "18.57 51 31.4 1 0.00361 5.5e-09 100", None),
            Row(Random, 7, 10, D(2), "0.0837 11 39.4 3 0.24939 6.5e-09 100", None),
        ]),
        ("General B-eigenpairs", &[
            Row(Random, 5, 10, B(4), "0.0145 7 31.3 2 0.00758 6.3e-09 100", None),
            Row(Random, 5, 20, B(4), "0.0037 2 41.9 4 0.08093 6.9e-09 100", None),
            Row(Random, 6, 10, B(4), "0.00537 4 31.1 2 0.01562 6.1e-09 100", None),
            Row(Random, 6, 15, B(4), "0.00227 3 34 2 0.23490 6.4e-09 100", None),
            Row(Random, 6, 10, B(6), "0.00364 1 35.4 2 0.02891 6.3e-09 100", None),
            Row(Random, 6, 15, B(6), "0.00138 3 40.8 2 0.55517 6.4e-09 100", None),
        ]),
    ]
};

//! What Mathematica, Maple and LaTeX printers give, against values computed by hand.

use crate::*;

#[test]
fn printed_notations_of_one_form() {
    let [x, y, _] = POINT;
    let expected = x.powi(4) / 4.0 - 2.0 * x * x * y * y;
    for (text, names) in [
        ("v[[1]]^4/4 - 2 v[[1]]^2 v[[2]]^2", "v[[1]] v[[2]]"),
        ("f[v_] := v[[1]]^4/4 - 2 v[[1]]^2 v[[2]]^2", "v[[1]] v[[2]]"),
        ("a[1, 1]^4/4 - 2*a[1,1]^2*a[1, 2]^2", "a[1,1] a[1,2]"),
        ("u1[1]^4/4 - 2*u1[1]^2*u1[2]^2", "u1[1] u1[2]"),
        ("Subscript[x, 1]^4/4 - 2*Subscript[x, 1]^2*Subscript[x, \n 2]^2", "x_1 x_2"),
        ("f[y_, x_] := (* a (* nested *)\n remark *) y^4/4 - Sqrt[4] y^2 x^2", "y x"),
        ("In[12]:= f[{x_, y_}] = 2.5*^-1 x^4 - 2.`20.*x^2 y^2", "x y"),
        ("Out[3]//InputForm= 25.`15.95*^-2*x^4 - 0.02``18.3*^2*x^2*y^2", "x y"),
        (r"\[Alpha]^4/4 - 2*\[Alpha]^2*\[CurlyPhi]1^2", "α ϕ1"),
        ("> f := (y, x) -> 1/4*y^4-.2e1*x^2*y^2:", "y x"),
        ("f := x -> 1/4*x[1]^4-2*x[1]^2*x[2]^2;", "x[1] x[2]"),
        (r"$\frac{x^{4}}{4} - 2 x^{2} y^{2}$.", "x y"),
        (r"\[ \tfrac{1}{\sqrt[3]{64}}\,\alpha^4 - 2\left(\alpha\beta_1\right)^{2} \]", "α β_1"),
        (r"f{\left(x,y \right)} = 2.5 \cdot 10^{-1} x^{4} - \sqrt{4} x^{2} y^{2}", "x y"),
        (r"\frac{{x}_{0}^{4}}{4} - 2 {x}_{0}^{2} {x}_{1}^{2}", "x_0 x_1"),
        (r"x_{a}^4/4 - 2 x_{a}^2 x_{b 2}^2", "x_a x_b_2"),
        (r"\begin{align*} f &= x^4/4 \\ &\quad - 2 x^2 y^2 \end{align*}", "x y"),
    ] {
        assert_eq!(assert_form(text, names, expected), "", "{text}");
    }
}

#[test]
fn other_notations_are_refused_by_name() {
    for (text, expected) in [
        (r"x^2 + \sin{\left(y \right)}", r"column 7: `\sin` is not read"),
        (r"x^2 \pm y^2", r"`\pm` is not read"),
        (r"\[ImaginaryI] x^2", r"`\[ImaginaryI]` is not read"),
        (r"\frac12 x^2", r"`\frac` needs brackets"),
        (r"\frac{x^3}{y}", "divides by a variable"),
        (r"2\frac{1}{2} x^2", "before a fraction"),
        ("$x^2$ $y^2$", "one formula"),
        ("x^2_1 + x^2_2", "a subscript must"),
        ("x_{i+1}^2", "a subscript must"),
        ("x[1][2]^2", "an index or a factor"),
        ("v [[1]] v [[2]]", "an index or a factor"),
        ("x^2 (* y^2", "comment is not closed"),
        ("Power[x, 2]", "\"Power\" is not a known function"),
        ("cbrt(2)*x^2", "is a function"),
        ("x^2 -> y^2", "an arrow"),
    ] {
        assert_error(read(text), Malformed, expected);
    }
}

//! What a Rust user is told, and the names that front ends use.

use beig_core::*;

#[test]
fn names_parse_back() {
    for &method in Method::ALL {
        assert_eq!(method.to_string().parse(), Ok(method));
    }
    assert_eq!("Trust_Region".parse(), Ok(Method::TrustRegion));
    assert_eq!(("smallest".parse(), "H".parse()), (Ok(Which::Smallest), Ok(KindName::H)));
    let message = "top".parse::<Which>().unwrap_err().to_string();
    assert!(message.contains("\"top\"") && message.contains("largest, smallest"), "{message}");
}

//! What the second release added to `beig-homotopy`.

use beig_homotopy::Spectrum;

fn spectrum() {
    let _: fn(&Spectrum) -> Vec<String> = Spectrum::warnings;
    let _: fn(&Spectrum) -> Option<f64> = Spectrum::largest;
    let _: fn(&Spectrum) -> Option<f64> = Spectrum::smallest;
    let _: fn(&Spectrum) -> Option<bool> = Spectrum::positive_definite;
}

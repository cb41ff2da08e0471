//! Says in words what structure a proof has used.

use beig_check::Evidence;

/// A phrase to follow "the form", for evidence about a form in `dim` variables. It is `None` if `dim`
/// does not fit the evidence, as when a caller has moved the vector out of a result.
pub(crate) fn describe(evidence: &Evidence, dim: usize) -> Option<String> {
    let count = |number: usize, noun: &str| {
        format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
    };
    match evidence {
        Evidence::LowRank(low_rank) => Some(format!(
            "depends on {}",
            count(low_rank.basis.len().checked_div(dim)?, "direction")
        )),
        Evidence::Cliques { cliques } => {
            let widest = cliques.iter().map(|clique| clique.variables.len()).max()?;
            Some(format!(
                "couples its variables in {} of at most {widest}",
                count(cliques.len(), "group")
            ))
        }
        Evidence::DirectSum { blocks } => {
            let alone = dim.checked_sub(blocks.iter().map(|block| block.variables.len()).sum())?;
            let parts = [(blocks.len(), "block"), (alone, "lone variable")]
                .into_iter()
                .filter(|part| part.0 > 0);
            let parts: Vec<String> = parts.map(|(number, noun)| count(number, noun)).collect();
            let inner = blocks
                .iter()
                .find_map(|block| describe(&block.part.evidence, block.variables.len()));
            let inner = inner.map_or(String::new(), |inner| format!(", and a block {inner}"));
            Some(format!("splits into {}{inner}", parts.join(" and ")))
        }
        _ => None,
    }
}

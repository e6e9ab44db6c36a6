//! Finds the name that a misspelt one was meant to be.
//!
//! The distance counts insertions, deletions, substitutions and swaps of neighbours, ignoring case:
//! the optimal string alignment variant of Damerau's distance (1964).

const LONGEST_COMPARED: usize = 64;

/// The candidate nearest to `name`, if it is near enough to be a slip; the earliest on a tie.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let tolerance = name.len().div_ceil(3).min(name.len().saturating_sub(1)).min(3);
    candidates
        .into_iter()
        .filter(|candidate| candidate.len() <= LONGEST_COMPARED && candidate.len().abs_diff(name.len()) <= tolerance)
        .map(|candidate| (distance(name.as_bytes(), candidate.as_bytes()), candidate))
        .filter(|&(distance, candidate)| distance <= tolerance && candidate != name)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

fn distance(left: &[u8], right: &[u8]) -> usize {
    let same = |i: usize, j: usize| left[i - 1].eq_ignore_ascii_case(&right[j - 1]);
    let mut rows: Vec<Vec<usize>> = vec![(0..=right.len()).collect()];
    for i in 1..=left.len() {
        let mut row = vec![i];
        for j in 1..=right.len() {
            let substituted = rows[i - 1][j - 1] + usize::from(!same(i, j));
            let mut best = substituted.min(rows[i - 1][j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j) {
                best = best.min(rows[i - 2][j - 2] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[left.len()][right.len()]
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn finds_slips_and_nothing_else() {
        let names = ["expr", "statement", "NUMBER", "x"];
        assert_eq!(closest("epxr", names), Some("expr"));
        assert_eq!(closest("statment", names), Some("statement"));
        assert_eq!(closest("number", names), Some("NUMBER"));
        assert_eq!(closest("term", names), None);
        assert_eq!(closest("y", names), None);
    }
}

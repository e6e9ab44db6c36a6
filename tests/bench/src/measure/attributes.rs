//! Whether each evaluator of attributes takes linear time. Every tree is a list as deep as it is long.

use super::print_table;
use crate::race::{Entrant, race};

sarsen_runtime::include_parser!(mod counted);
sarsen_runtime::include_parser!(mod numbered);
sarsen_runtime::include_parser!(mod numbered_ll1);
sarsen_runtime::include_parser!(mod binary);
sarsen_runtime::include_parser!(mod noncircular);

pub fn run() -> anyhow::Result<()> {
    let row = |len: usize| {
        let (list, bits, signs) = ("a".repeat(len) + ".", format!("1.1{}", "0".repeat(len)), "-".repeat(len) + "b");
        let checksum = |is_right: bool| is_right.then_some(0);
        let entrants = vec![
            Entrant::new("S", || checksum(counted::parse_list(&list).ok()?.length == len)),
            Entrant::new("L, ll1", || checksum(numbered_ll1::parse_whole(&list).ok()?.length == len)),
            Entrant::new("L, lalr", || checksum(numbered::parse_whole(&list).ok()?.length == len)),
            Entrant::new("strongly noncircular", || checksum(binary::parse_number(&bits).ok()?.value == 1.5)),
            Entrant::new("noncircular", || checksum(noncircular::parse_s(&signs).ok()?.result == "b|b2r")),
        ];
        Ok((format!("{len} deep"), race(entrants, 9, 1, len)?))
    };
    let rows = [100_000, 1_000_000].map(row).into_iter().collect::<anyhow::Result<Vec<_>>>()?;
    print_table("Nanoseconds a level, to parse and evaluate", &rows);
    Ok(())
}

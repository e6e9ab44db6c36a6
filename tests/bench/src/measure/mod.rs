//! The measurements, each printed as a Markdown table.

pub mod attributes;
pub mod builds;
pub mod parsing;
pub mod recovery;

use crate::race::Figures;

fn print_table(title: &str, rows: &[(String, Figures)]) {
    let mut columns: Vec<&str> = Vec::new();
    for &(name, _) in rows.iter().flat_map(|row| &row.1) {
        columns.extend((!columns.contains(&name)).then_some(name));
    }
    let line = |first: &str, cell: &dyn Fn(&str) -> String| {
        let cells: String = columns.iter().map(|name| format!(" {:>1$} |", cell(name), name.len().max(7))).collect();
        println!("| {first:24} |{cells}");
    };
    println!("{title}\n");
    line("", &|name| name.to_owned());
    line("---", &|_| "--:".to_owned());
    for (label, figures) in rows {
        line(label, &|name| {
            figures.iter().find(|figure| figure.0 == name).map_or(String::new(), |figure| format!("{:.1}", figure.1))
        });
    }
    println!();
}

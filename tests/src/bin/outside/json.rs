//! JSON, beside `serde_json`.

use crate::{files, output_of, unpacked};
use anyhow::{Context, ensure};
use std::path::Path;
use std::process::Command;

pub fn run(folder: &Path) -> anyhow::Result<()> {
    let metadata = output_of(Command::new(env!("CARGO")).args(["metadata", "--format-version=1"]))?;
    let mut documents: Vec<(String, String)> = vec![("cargo metadata".to_owned(), metadata)];
    for path in files(&unpacked(folder, "iso-codes")?, "json") {
        documents.push((path.display().to_string(), std::fs::read_to_string(path)?));
    }
    ensure!(documents.len() > 1, "iso-codes has no JSON files");
    for (name, text) in &documents {
        let value = sarsen_tests::json::parse(text).with_context(|| name.clone())?;
        ensure!(value.equals(&serde_json::from_str(text)?), "serde_json reads another value in {name}");
    }
    println!("JSON: {} documents have the values that serde_json reads", documents.len());
    Ok(())
}

//! Shows edits as a unified diff without context.

use crate::source::{Edit, Sources, Span};

/// `edits` are in order and do not overlap.
pub fn diff(sources: &Sources, edits: &[Edit]) -> String {
    let lines_of =
        |span: Span| sources[span.file].line_range(span.start).start..sources[span.file].line_range(span.end).end;
    let mut text = String::new();
    for edits in edits.chunk_by(|left, right| left.span.file == right.span.file) {
        let (file, mut shift): (_, isize) = (&sources[edits[0].span.file], 0);
        text += &format!("--- {0}\n+++ {0}\n", file.path.display());
        for hunk in edits.chunk_by(|left, right| lines_of(left.span).end >= right.span.start) {
            let range = lines_of(hunk[0].span.to(hunk[hunk.len() - 1].span));
            let (mut edited, mut copied) = (String::new(), range.start);
            for edit in hunk {
                edited += &format!("{}{}", &file.text[copied..edit.span.start], edit.replacement);
                copied = edit.span.end;
            }
            edited += &file.text[copied..range.end];
            let (mut old, mut new): (Vec<&str>, Vec<&str>) =
                (file.text[range.clone()].split('\n').collect(), edited.split('\n').collect());
            while !old.is_empty() && old.last() == new.last() {
                old.pop();
                new.pop();
            }
            let line = file.line(range.start);
            let (old_start, new_start) = (line - usize::from(old.is_empty()), line.saturating_add_signed(shift));
            text += &format!("@@ -{old_start},{} +{new_start},{} @@\n", old.len(), new.len());
            shift += new.len() as isize - old.len() as isize;
            text.extend(old.iter().map(|line| format!("-{line}\n")).chain(new.iter().map(|line| format!("+{line}\n"))));
        }
    }
    text
}

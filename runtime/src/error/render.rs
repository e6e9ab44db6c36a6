//! Draws an error under its line of the input.

use super::{Parts, Repair};
use crate::span::{Location, Span, boundary, line_around};
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

/// Characters shown on each side of the place; minified input has very long lines.
const CONTEXT: usize = 80;

pub fn render(parts: &Parts, message: &str, text: &str) -> String {
    let location = Location::of(text, parts.span.start);
    let gutter = " ".repeat(location.line.to_string().len());
    let mut drawn = format!("error: {message}\n{gutter}--> {location}\n");
    let (line, mut marks) = excerpt(text, parts.span, '^', &gutter);
    if let Some((name, span)) = parts.opened {
        let (first_line, first_marks) = excerpt(text, span, '-', &gutter);
        let remark = format!("{first_marks} this {name} is still open");
        if first_line == line {
            marks += &format!("\n{remark}");
        } else {
            drawn += &format!("{first_line}\n{remark}\n");
        }
    }
    drawn += &format!("{line}\n{marks}\n");
    let step = |repair: &Repair| match repair {
        Repair::Insert(name, _) => format!("insert {name}"),
        Repair::Delete(name, _) => format!("delete {name}"),
        Repair::Keep(name, _) => format!("keep {name}"),
    };
    if !parts.repair.is_empty() {
        drawn +=
            &format!("{gutter} = to go on: {}\n", parts.repair.iter().map(step).collect::<Vec<String>>().join(", "));
    }
    drawn.pop();
    drawn
}

/// The line of `span`, and a line of marks under it.
fn excerpt(text: &str, span: Span, mark: char, gutter: &str) -> (String, String) {
    let (line, start) = line_around(text, span.start);
    let (start, end) = (start.min(line.end), boundary(text, span.end).clamp(start.min(line.end), line.end));
    let before = match text[line.start..start].char_indices().nth_back(CONTEXT) {
        Some((cut, _)) => format!("…{}", printable(&text[line.start + cut..start])),
        None => printable(&text[line.start..start]),
    };
    let clipped = |text: &str| match text.char_indices().nth(CONTEXT) {
        Some((cut, _)) => printable(&text[..cut]) + "…",
        None => printable(text),
    };
    let (number, after) = (Location::of(text, start).line, clipped(&text[start..line.end]));
    let (indent, marks) =
        (" ".repeat(width(&before)), mark.to_string().repeat(width(&clipped(&text[start..end])).max(1)));
    (format!("{number:>0$} | {before}{after}", gutter.len()), format!("{gutter} | {indent}{marks}"))
}

/// Control characters would move the caret or command the terminal.
fn printable(text: &str) -> String {
    text.replace('\t', "    ").replace(char::is_control, "\u{fffd}")
}

/// Terminal columns: none for combining marks, two for East Asian scripts and emoji.
fn width(text: &str) -> usize {
    let columns = |character: char| match u32::from(character) {
        0x300..=0x36f | 0x200b..=0x200f | 0xfe00..=0xfe0f | 0xfeff => 0,
        0x1100..=0x115f | 0x2e80..=0xa4cf | 0xac00..=0xd7a3 | 0xf900..=0xfaff | 0xff00..=0xff60 => 2,
        0x1f300..=0x1faff | 0x20000..=0x3fffd => 2,
        _ => 1,
    };
    text.chars().map(columns).sum()
}

//! Draws diagnostics in rustc's style.

use super::{Diagnostic, Remark, Severity, counted};
use crate::limits;
use crate::source::{FileId, Sources, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Patch, Renderer, Snippet};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    Coloured,
}

/// Each diagnostic, followed by an empty line. Past a limit, errors are preferred and the rest counted.
pub fn render(diagnostics: &[&Diagnostic], sources: &Sources, style: Style) -> String {
    let renderer = match style {
        Style::Plain => Renderer::plain(),
        Style::Coloured => Renderer::styled(),
    };
    let mut shown = diagnostics.to_vec();
    if shown.len() > limits::SHOWN_DIAGNOSTICS {
        shown.sort_by_key(|diagnostic| diagnostic.severity != Severity::Error);
        shown.truncate(limits::SHOWN_DIAGNOSTICS);
    }
    let mut text: String =
        shown.iter().map(|diagnostic| renderer.render(&groups(diagnostic, sources)) + "\n\n").collect();
    if shown.len() < diagnostics.len() {
        text += &format!("{} not shown\n\n", counted(diagnostics.len() - shown.len(), "more diagnostic"));
    }
    text
}

fn groups<'a>(diagnostic: &'a Diagnostic, sources: &'a Sources) -> Vec<Group<'a>> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut main = Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code.0));
    for excerpt in excerpts(diagnostic.labels.iter().map(|label| label.span), sources) {
        let labels = diagnostic.labels.iter().enumerate().filter(|(_, label)| label.span.file == excerpt.file);
        main = main.element(excerpt.snippet(sources).annotations(labels.map(|(index, label)| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(excerpt.local(label.span)).label(Some(label.text.as_str()).filter(|text| !text.is_empty()))
        })));
    }
    let mut groups = vec![main.elements(diagnostic.remarks.iter().map(|remark| match remark {
        Remark::Note(text) => Level::NOTE.message(text),
        Remark::Help(text) => Level::HELP.message(text),
    }))];
    if let Some(fix) = &diagnostic.fix {
        let patched = excerpts(fix.edits.iter().map(|edit| edit.span), sources).into_iter().map(|excerpt| {
            let edits = fix.edits.iter().filter(|edit| edit.span.file == excerpt.file);
            excerpt.snippet(sources).patches(edits.map(|edit| Patch::new(excerpt.local(edit.span), &edit.replacement)))
        });
        groups.push(Group::with_title(Level::HELP.secondary_title(&fix.title)).elements(patched));
    }
    groups
}

/// The whole lines of a file that hold some spans. The renderer takes time for every line it is given.
struct Excerpt {
    file: FileId,
    lines: Range<usize>,
}

impl Excerpt {
    fn local(&self, span: Span) -> Range<usize> {
        span.start - self.lines.start..span.end - self.lines.start
    }

    fn snippet<'a, T: Clone>(&self, sources: &'a Sources) -> Snippet<'a, T> {
        let file = &sources[self.file];
        let snippet = Snippet::source(&file.text[self.lines.clone()]);
        snippet.line_start(file.line(self.lines.start)).path(file.path.to_string_lossy())
    }
}

fn excerpts(spans: impl Iterator<Item = Span>, sources: &Sources) -> Vec<Excerpt> {
    let mut excerpts: Vec<Excerpt> = Vec::new();
    for span in spans {
        let file = &sources[span.file];
        let lines = file.line_range(span.start).start..(file.line_range(span.end).end + 1).min(file.text.len());
        match excerpts.iter_mut().find(|excerpt| excerpt.file == span.file) {
            Some(excerpt) => excerpt.lines = excerpt.lines.start.min(lines.start)..excerpt.lines.end.max(lines.end),
            None => excerpts.push(Excerpt { file: span.file, lines }),
        }
    }
    excerpts
}

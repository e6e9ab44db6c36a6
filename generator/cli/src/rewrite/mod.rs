//! Rewrites a grammar for top-down parsing. Only the rules that change are written anew; all other
//! text stays as it is. A rule whose meaning could not be kept is left alone, with a warning.

mod action;
mod factor;
mod model;
mod print;
mod recursion;

use model::Model;
use sarsen::Algorithm;
use sarsen::diagnostic::{Code, Diagnostic};
use sarsen::grammar::settings::Overrides;
use sarsen::pipeline::{self, Analysis, Compilation, Machine, Options, Purpose, TopDown};
use sarsen::source::{FileId, Sources};

const NOT_REWRITTEN: Code = Code("not-rewritten");

#[derive(Clone, Copy, Debug)]
pub struct Changes {
    pub removes_left_recursion: bool,
    pub factors: bool,
}

pub struct Rewritten {
    pub text: String,
    pub warnings: Vec<Diagnostic>,
    pub predict_conflicts: usize,
}

fn recompile(sources: &Sources, algorithm: Algorithm) -> Compilation {
    let options = Options {
        overrides: Overrides { algorithm: Some(algorithm), ..Overrides::default() },
        ..Options::new(Purpose::Interpret)
    };
    let mut load = |path: &std::path::Path| {
        let known = sources.files.iter().find(|file| sarsen::syntax::normalize(&file.path) == path);
        known.cloned().ok_or_else(String::new)
    };
    pipeline::compile(sources[FileId::ROOT].clone(), &mut load, &options, &mut |_, _| {})
}

fn top_down(compilation: &Compilation) -> Option<(&Analysis, &TopDown)> {
    let analysis = compilation.analysis.as_ref()?;
    if let Machine::TopDown(machine) = &analysis.machine { Some((analysis, machine)) } else { None }
}

/// `None` if the grammar has errors.
pub fn rewrite(compilation: &Compilation, changes: Changes) -> Option<Rewritten> {
    let sources = &compilation.sources;
    // Nothing is inlined under `ll1`, and only an LR automaton tells which precedence matters.
    let (plain, bottom_up) = (recompile(sources, Algorithm::Ll1), recompile(sources, Algorithm::Lalr));
    let mut model = Model::new(&plain, bottom_up.analysis.as_ref()?)?;
    if changes.removes_left_recursion {
        recursion::remove(&mut model);
    }
    if changes.factors {
        factor::factor(&mut model);
    }
    let edited = sources.edited(&print::edits(&model, sources));
    let result = recompile(&edited, Algorithm::Ll1);
    let ((analysis, after), mut warnings) = (top_down(&result)?, model.warnings);
    let (before, _) = top_down(&plain)?;
    for recursion in after.recursions.iter().filter(|_| changes.removes_left_recursion) {
        let is_member =
            |name: &str| recursion.members.iter().any(|&member| analysis.grammar.nonterminals[member].name == name);
        let members: Vec<_> = before.grammar.nonterminals.iter().filter(|symbol| is_member(&symbol.name)).collect();
        if let Some(first) = members.first().filter(|_| {
            !warnings.iter().any(|warning| members.iter().any(|member| warning.span() == Some(member.span)))
        }) {
            let warning =
                Diagnostic::warning(NOT_REWRITTEN, format!("`{}` is still left-recursive", first.name)).at(first.span);
            warnings.push(warning.note(
                "the recursion goes through a group, an option, a list or a rule with parameters; write that out first",
            ));
        }
    }
    Some(Rewritten {
        text: edited[FileId::ROOT].text.clone(),
        warnings,
        predict_conflicts: after.conflicts.len().max(after.recursions.len()),
    })
}

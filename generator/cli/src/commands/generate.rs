//! `sarsen generate` and `sarsen check`.

use super::{conclude, load, options, write};
use crate::arguments::{Check, Generate, Grammar, Reports};
use crate::console::{self, Failure, Outcome};
use crate::{json, report};
use sarsen::attributes::Class;
use sarsen::automaton::{self, ConflictCounts};
use sarsen::diagnostic::counted;
use sarsen::explain::Budget;
use sarsen::pipeline::{Analysis, Compilation, Explain, Machine, Purpose};
use sarsen::{Algorithm, files};
use std::path::{Path, PathBuf};

/// Finding the class builds up to three more automata, which is cheap up to this many states.
const CLASSIFIED_STATES: usize = 20_000;

fn compile(grammar: &Grammar, reports: &Reports, purpose: Purpose) -> Result<Compilation, Failure> {
    let mut options = options(grammar, purpose);
    (options.overrides.backend, options.budget) = (reports.backend, Budget::new(reports.budget));
    options.explain = if reports.explain { Explain::All } else { Explain::Few };
    load(&grammar.file, &options)
}

/// Writes the files that were asked for, shows the diagnostics, and says where to read more.
fn report(compilation: &Compilation, file: &Path, reports: &Reports) -> Outcome {
    let Some(analysis) = &compilation.analysis else { return conclude(compilation) };
    if reports.dump {
        write(compilation, &file.with_extension("automaton"), &analysis.dump())?;
    }
    let conflicts = file.with_extension("conflicts");
    if reports.explain {
        write(compilation, &conflicts, &compilation.conflicts_file().unwrap_or_default())?;
    }
    let outcome = conclude(compilation);
    if analysis.has_explanations() {
        let (verb, end) = if reports.explain {
            ("every conflict is explained", "")
        } else {
            ("--explain explains every conflict", ", with trees")
        };
        console::remark(&format!("note: {verb} in {}{end}\n", conflicts.display()));
    }
    outcome
}

pub fn generate(Generate { grammar, output, check, reports }: &Generate) -> Outcome {
    let mut compilation = compile(grammar, reports, Purpose::Generate)?;
    let mut beside = grammar.file.clone().into_os_string();
    beside.push(".rs");
    let main = output.clone().unwrap_or(PathBuf::from(beside));
    let emitted = compilation.emit(&main.file_name().unwrap_or_default().to_string_lossy());
    report(&compilation, &grammar.file, reports)?;
    let emitted = emitted.ok_or(Failure::Reported)?;
    if main == Path::new("-") && (emitted.len() > 1 || *check) {
        return Err(Failure::Unusable("this needs a file to write to: give its path with -o".to_owned()));
    }
    for (index, file) in emitted.iter().enumerate() {
        let path = if index + 1 == emitted.len() { main.clone() } else { main.with_file_name(&file.path) };
        // Git may have given a committed file other line endings.
        let is_fresh =
            || files::read(&path).is_ok_and(|old| old.text == file.text) || files::is_current(&path, &file.text);
        if !check {
            write(&compilation, &path, &file.text)?;
        } else if !is_fresh() {
            return Err(Failure::Faulty(format!(
                "{} is {}: generate it again",
                path.display(),
                if path.exists() { "stale" } else { "missing" }
            )));
        }
    }
    Ok(())
}

pub fn check(Check { grammar, reports, json, dot }: &Check) -> Outcome {
    let compilation = match compile(grammar, reports, Purpose::Check) {
        Err(Failure::Faulty(message)) if *json => {
            return console::print(&json::unreadable(&message)).and(Err(Failure::Reported));
        }
        other => other?,
    };
    if *json {
        console::print(&json::check(&compilation, reports))?;
        return if compilation.diagnostics.has_errors() { Err(Failure::Reported) } else { Ok(()) };
    }
    let outcome = report(&compilation, &grammar.file, reports);
    match compilation.analysis.as_ref().map(|analysis| (analysis, &analysis.machine)) {
        Some((analysis, Machine::BottomUp(machine))) if *dot => {
            console::print(&report::dot::automaton(&analysis.grammar, &machine.automaton))?
        }
        Some(_) if *dot => return Err(Failure::Unusable("`ll1` has no automaton to draw".to_owned())),
        Some((analysis, _)) => console::print(&format!("{}: {}", grammar.file.display(), summary(analysis)))?,
        None => {}
    }
    outcome
}

fn summary(analysis: &Analysis) -> String {
    let Analysis { grammar, sets, .. } = analysis;
    let size = format!(
        "{} under {}",
        counted(grammar.rules.len() - grammar.starts.len(), "rule"),
        grammar.settings.algorithm.name()
    );
    let mut text = match &analysis.machine {
        Machine::TopDown(machine) => format!("{size}, {}\n", counted(machine.conflicts.len(), "predict conflict")),
        Machine::BottomUp(machine) => {
            let (counts, states) = (ConflictCounts::of(&machine.conflicts), machine.automaton.states.len());
            let class = (states <= CLASSIFIED_STATES).then(|| match automaton::weakest_class(grammar, sets) {
                Some(Algorithm::Lr0) => "without precedence, the grammar is LR(0)\n",
                Some(Algorithm::Slr) => "without precedence, the grammar is SLR(1)\n",
                Some(Algorithm::Lalr) => "without precedence, the grammar is LALR(1)\n",
                Some(_) => "without precedence, the grammar is LR(1)\n",
                None => "without precedence, the grammar is not LR(1)\n",
            });
            let conflicts =
                format!("{} shift/reduce and {} reduce/reduce conflicts", counts.shift_reduce, counts.reduce_reduce);
            format!("{size}, {}, {conflicts}\n{}", counted(states, "state"), class.unwrap_or_default())
        }
    };
    text.extend(analysis.attributes.as_ref().map(|attributes| match attributes.class {
        Class::S => "it is S-attributed\n",
        Class::L => "it is L-attributed\n",
        Class::StronglyNoncircular => "its attributes are strongly noncircular\n",
        Class::Noncircular => "its attributes are noncircular, but not strongly\n",
        Class::Circular => "its attributes are circular\n",
    }));
    text
}

//! Runs the stages in order, and keeps what each has found. It touches no file.

use crate::analysis::patterns::{self, Samples};
use crate::analysis::{self, Sets};
use crate::attributes::{self, Attributes};
use crate::automaton::{self, Automaton, Conflict};
use crate::diagnostic::{self, Diagnostic, Diagnostics, Style, counted};
use crate::emit::{self, OutputFile};
use crate::explain::predict::{self, PredictExplanation};
use crate::explain::{self, Budget, Explanation, Subject, dump, report};
use crate::grammar::settings::Overrides;
use crate::grammar::{self, Grammar};
use crate::prediction::{LeftRecursion, PredictConflict, Prediction, left_recursions};
use crate::source::{SourceFile, Sources};
use crate::syntax::ast::{Algorithm, Document};
use crate::syntax::{self, Loader};
use crate::tables::decisions::{self, Decisions};
use crate::tables::messages::{self, Keyed};
use crate::tables::simulate::Simulator;

/// Conflicts that the diagnostics show; the `.conflicts` file has them all.
const SHOWN_CONFLICTS: usize = 3;
/// The stages recurse on nested types, examples and blocks of code, within the limits.
const STACK_BYTES: usize = 256 << 20;

/// What the grammar is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Its code must be Rust.
    Generate,
    /// Its code is checked only if the grammar has syntax that Bison lacks.
    Check,
    /// Its code and its conflicts do not matter.
    Interpret,
}

impl Purpose {
    fn needs_rust(self, is_native: bool) -> bool {
        self == Self::Generate || (self == Self::Check && is_native)
    }
}

/// Which conflicts to explain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Explain {
    /// The first few, if some are not declared.
    Few,
    /// All, if some are not declared.
    Undeclared,
    All,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub purpose: Purpose,
    pub overrides: Overrides,
    pub explain: Explain,
    pub budget: Budget,
}

impl Options {
    pub fn new(purpose: Purpose) -> Self {
        Self {
            purpose,
            overrides: Overrides::default(),
            explain: Explain::Few,
            budget: Budget::new(Budget::DEFAULT_STEPS),
        }
    }
}

pub struct Compilation {
    pub sources: Sources,
    pub overrides: Overrides,
    pub document: Document,
    pub diagnostics: Diagnostics,
    /// `None` after an error that leaves nothing sound to analyse.
    pub analysis: Option<Analysis>,
}

pub struct Analysis {
    pub grammar: Grammar,
    pub sets: Sets,
    pub samples: Samples,
    pub attributes: Option<Attributes>,
    pub machine: Machine,
    pub messages: Vec<Keyed>,
}

pub enum Machine {
    BottomUp(BottomUp),
    TopDown(TopDown),
}

pub struct BottomUp {
    pub automaton: Automaton,
    pub conflicts: Vec<Conflict>,
    /// `None` if the parser could run for ever.
    pub decisions: Option<Decisions>,
    pub explanations: Vec<Explanation>,
}

pub struct TopDown {
    pub prediction: Prediction,
    pub conflicts: Vec<PredictConflict>,
    pub recursions: Vec<LeftRecursion>,
    pub explanations: Vec<PredictExplanation>,
}

/// Runs `work` on a stack that is large enough for every stage.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let work = std::sync::Mutex::new(Some(work));
    let run = || work.lock().ok().and_then(|mut work| work.take()).map(|work| work());
    let outcome = std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            // Where that much cannot be had, the caller's stack does for all but extreme grammars.
            Err(_) => run(),
        }
    });
    outcome.expect("the work is taken once")
}

/// `progress` is told how many of how many conflicts have been explained.
pub fn compile(
    root: SourceFile,
    load: Loader<'_>,
    options: &Options,
    progress: &mut dyn FnMut(usize, usize),
) -> Compilation {
    let (mut sources, mut diagnostics) = (Sources::new(root), Diagnostics::default());
    let document = syntax::read(&mut sources, load, &mut diagnostics);
    let grammar = grammar::lower(&document, &sources, &options.overrides, &mut diagnostics);
    if grammar.is_none() && options.purpose.needs_rust(document.is_native) {
        grammar::actions::check_results(&document, &sources, &mut diagnostics);
    }
    let mut analysis = grammar.and_then(|grammar| analyse(grammar, &sources, options.purpose, &mut diagnostics));
    if let Some(analysis) = &mut analysis {
        let Analysis { grammar, sets, samples, machine, .. } = analysis;
        let subject =
            Subject { sources: &sources, overrides: &options.overrides, document: &document, grammar, sets, samples };
        match machine {
            Machine::BottomUp(machine) => machine.report_conflicts(subject, options, progress, &mut diagnostics),
            Machine::TopDown(machine) => machine.report_conflicts(subject, options, &mut diagnostics),
        }
    }
    Compilation { sources, overrides: options.overrides.clone(), document, diagnostics, analysis }
}

fn analyse(grammar: Grammar, sources: &Sources, purpose: Purpose, diagnostics: &mut Diagnostics) -> Option<Analysis> {
    let samples = patterns::check(&grammar, sources, diagnostics);
    let sets = diagnostics.check(Sets::new(&grammar))?;
    let is_cyclic = analysis::report_cycles(&grammar, &sets, diagnostics);
    let attributes = attributes::analyse(&grammar, sources, &samples, diagnostics);
    if purpose.needs_rust(grammar.settings.is_native) {
        emit::check(sources, &grammar, &sets, attributes.as_ref(), diagnostics);
    }
    let machine = if grammar.settings.algorithm == Algorithm::Ll1 {
        automaton::warn(&grammar, None, diagnostics);
        let prediction = Prediction::new(&grammar, &sets);
        let (conflicts, recursions) = (prediction.conflicts(), left_recursions(&grammar, &sets));
        Machine::TopDown(TopDown { prediction, conflicts, recursions, explanations: Vec::new() })
    } else {
        let automaton = diagnostics.check(automaton::build(&grammar, &sets, grammar.settings.algorithm))?;
        automaton::warn(&grammar, Some(&automaton), diagnostics);
        let decisions =
            (!is_cyclic).then(|| diagnostics.check(decisions::decide(&grammar, &sets, &automaton))).flatten();
        Machine::BottomUp(BottomUp { conflicts: automaton.conflicts(), automaton, decisions, explanations: Vec::new() })
    };
    let mut analysis = Analysis { grammar, sets, samples, attributes, machine, messages: Vec::new() };
    if !analysis.grammar.messages.is_empty() {
        analysis.messages = analysis
            .simulator()
            .map(|simulator| messages::resolve(&analysis.grammar, &simulator, diagnostics))
            .unwrap_or_default();
    }
    Some(analysis)
}

impl Options {
    /// How many choices to explain, given whether they are news to the user.
    fn explained(&self, is_undeclared: bool) -> usize {
        match (self.explain, is_undeclared && self.purpose != Purpose::Interpret) {
            (Explain::All, _) | (Explain::Undeclared, true) => crate::limits::EXPLANATIONS,
            (Explain::Few, true) => SHOWN_CONFLICTS,
            (_, false) => 0,
        }
    }
}

impl BottomUp {
    fn report_conflicts(
        &mut self,
        subject: Subject<'_>,
        options: &Options,
        progress: &mut dyn FnMut(usize, usize),
        diagnostics: &mut Diagnostics,
    ) {
        let undeclared = explain::undeclared(subject.grammar, &self.conflicts);
        let most = options.explained(undeclared.needs_explaining);
        if most > 0 {
            self.explanations =
                explain::explain(subject, &self.automaton, &self.conflicts, (options.budget, most), progress);
        }
        if options.purpose != Purpose::Interpret {
            let shown = if undeclared.needs_explaining { SHOWN_CONFLICTS } else { 0 };
            report::diagnostics(subject, &self.explanations, shown)
                .into_iter()
                .chain(undeclared.errors)
                .for_each(|error| diagnostics.push(error));
        }
    }
}

impl TopDown {
    /// Left recursion is an error whatever is declared.
    fn report_conflicts(&mut self, subject: Subject<'_>, options: &Options, diagnostics: &mut Diagnostics) {
        let error = predict::undeclared(subject.grammar, &self.conflicts)
            .filter(|_| options.purpose != Purpose::Interpret && self.recursions.is_empty());
        let is_faulty = error.as_ref().is_some_and(|error| error.fix.is_none()) || !self.recursions.is_empty();
        let most = options.explained(is_faulty).max(usize::from(is_faulty));
        if most > 0 {
            self.explanations = predict::explain(subject, &self.prediction, &self.conflicts, &self.recursions, most);
        }
        let shown = self.explanations.iter().take(if is_faulty { SHOWN_CONFLICTS } else { 0 });
        shown.map(|explanation| explanation.diagnostic.clone()).chain(error).for_each(|error| diagnostics.push(error));
    }
}

impl Analysis {
    /// `None` if the parser could run for ever.
    pub fn parser(&self) -> Option<emit::Parser<'_>> {
        match &self.machine {
            Machine::BottomUp(machine) => {
                Some(emit::Parser::BottomUp { automaton: &machine.automaton, decisions: machine.decisions.as_ref()? })
            }
            Machine::TopDown(machine) => {
                machine.recursions.is_empty().then_some(emit::Parser::TopDown(&machine.prediction))
            }
        }
    }

    pub fn simulator(&self) -> Option<Simulator<'_>> {
        Some(match self.parser()? {
            emit::Parser::BottomUp { automaton, decisions } => {
                Simulator::BottomUp { grammar: &self.grammar, automaton, decisions }
            }
            emit::Parser::TopDown(prediction) => Simulator::top_down(&self.grammar, prediction),
        })
    }

    pub fn has_explanations(&self) -> bool {
        match &self.machine {
            Machine::BottomUp(machine) => !machine.explanations.is_empty(),
            Machine::TopDown(machine) => !machine.explanations.is_empty(),
        }
    }

    /// The text of `NAME.automaton`.
    pub fn dump(&self) -> String {
        match &self.machine {
            Machine::BottomUp(machine) => dump::automaton(&self.grammar, &self.sets, &machine.automaton),
            Machine::TopDown(machine) => dump::prediction(&self.grammar, &self.sets, &machine.prediction),
        }
    }
}

impl Compilation {
    /// A grammar in one piece of text, which includes nothing.
    pub fn of_text(name: &str, text: &str, options: &Options) -> Self {
        compile(
            SourceFile::new(name, text.to_owned()),
            &mut |_| Err("there are no other files".to_owned()),
            options,
            &mut |_, _| {},
        )
    }

    pub fn subject(&self) -> Option<Subject<'_>> {
        let Analysis { grammar, sets, samples, .. } = self.analysis.as_ref()?;
        Some(Subject {
            sources: &self.sources,
            overrides: &self.overrides,
            document: &self.document,
            grammar,
            sets,
            samples,
        })
    }

    /// The text of `NAME.conflicts`.
    pub fn conflicts_file(&self) -> Option<String> {
        Some(match &self.analysis.as_ref()?.machine {
            Machine::BottomUp(machine) => {
                report::file(self.subject()?, &machine.automaton, &machine.conflicts, &machine.explanations)
            }
            Machine::TopDown(machine) => predict::file(self.subject()?, &machine.conflicts, &machine.explanations),
        })
    }

    /// The parser's files, the main one last; `None` if there are errors, which may be new.
    pub fn emit(&mut self, file_name: &str) -> Option<Vec<OutputFile>> {
        let analysis = self.analysis.as_ref().filter(|_| !self.diagnostics.has_errors())?;
        let Analysis { grammar, sets, attributes, messages, .. } = analysis;
        let input = emit::Input {
            sources: &self.sources,
            grammar,
            sets,
            attributes: attributes.as_ref(),
            parser: analysis.parser()?,
            messages,
        };
        self.diagnostics.check(emit::emit(input, file_name))
    }

    pub fn render(&self, style: Style) -> String {
        self.render_only(style, |_| true)
    }

    pub fn render_only(&self, style: Style, is_wanted: impl Fn(&Diagnostic) -> bool) -> String {
        let wanted: Vec<&Diagnostic> = self.diagnostics.sorted().into_iter().filter(|found| is_wanted(found)).collect();
        diagnostic::render(&wanted, &self.sources, style)
    }

    /// `src/calc.y has 2 errors`
    pub fn failure(&self) -> String {
        let errors =
            self.diagnostics.sorted().iter().filter(|found| found.severity == diagnostic::Severity::Error).count();
        format!("{} has {}", self.sources[crate::source::FileId::ROOT].path.display(), counted(errors, "error"))
    }
}

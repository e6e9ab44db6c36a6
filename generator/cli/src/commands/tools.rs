//! The smaller commands: `messages`, `rewrite`, `sample`, `report` and `completions`.

use super::{conclude, form, load, options, start_index, usable, write};
use crate::arguments::{Arguments, Grammar, Report, Rewrite, Sample};
use crate::console::{self, Failure, Outcome};
use crate::rewrite::Changes;
use crate::sample::Sampler;
use clap::CommandFactory;
use sarsen::Algorithm;
use sarsen::analysis::patterns::sample_text;
use sarsen::diagnostic::{counted, render};
use sarsen::explain::Budget;
use sarsen::explain::report::listed;
use sarsen::pipeline::{Explain, Options, Purpose};
use sarsen::tables::messages::{WrongInput, missing};

pub fn messages(arguments: &Grammar) -> Outcome {
    let compilation = load(&arguments.file, &options(arguments, Purpose::Interpret))?;
    let analysis = usable(&compilation)?;
    let grammar = &analysis.grammar;
    if grammar.settings.algorithm == Algorithm::Glr {
        return Err(Failure::Unusable(
            "`glr` has no messages by example, as it can be in many states at once".to_owned(),
        ));
    }
    let inputs = missing(grammar, &analysis.simulator().ok_or(Failure::Reported)?, &analysis.messages);
    console::print_each(inputs.iter().map(|WrongInput { start, tokens }| {
        let names: Vec<&str> = tokens.iter().map(|&token| grammar.tokens[token].name.as_str()).collect();
        let start = if *start == 0 {
            String::new()
        } else {
            format!(" for {}", grammar.nonterminals[grammar.starts[*start].symbol].name)
        };
        let text = grammar
            .lexicon
            .as_ref()
            .map(|_| format!("    // {}", sample_text(grammar, &analysis.samples, tokens.iter().copied())));
        format!("%message \"\"{start} : {}{}\n", names.join(" "), text.unwrap_or_default())
    }))?;
    console::remark(&format!("{} without a message\n", counted(inputs.len(), "error situation")));
    Ok(())
}

pub fn rewrite(arguments: &Rewrite) -> Outcome {
    let compilation = load(&arguments.file, &Options::new(Purpose::Interpret))?;
    // Left recursion is an error under `%algorithm ll1`, and it is what the user is here to remove.
    if compilation
        .diagnostics
        .sorted()
        .iter()
        .any(|found| found.severity == sarsen::diagnostic::Severity::Error && found.code != sarsen::explain::CONFLICT)
    {
        return conclude(&compilation);
    }
    let changes = Changes { removes_left_recursion: arguments.remove_left_recursion, factors: arguments.left_factor };
    let rewritten = crate::rewrite::rewrite(&compilation, changes).ok_or(Failure::Reported)?;
    console::print(&rewritten.text)?;
    console::remark(&render(&rewritten.warnings.iter().collect::<Vec<_>>(), &compilation.sources, console::style()));
    console::remark(&match rewritten.predict_conflicts {
        0 => "the result is LL(1)\n".to_owned(),
        count => format!(
            "the result is not LL(1): it has {}, which `sarsen check --algorithm ll1` explains\n",
            counted(count, "predict conflict")
        ),
    });
    Ok(())
}

pub fn sample(arguments: &Sample) -> Outcome {
    let compilation = load(&arguments.grammar.file, &options(&arguments.grammar, Purpose::Interpret))?;
    let analysis = usable(&compilation)?;
    let form = form(&analysis.grammar, arguments.tokens);
    let start = start_index(analysis, arguments.start.as_deref())?;
    let mut sampler =
        Sampler::new(analysis, &compilation.sources, (start, form), arguments.seed).ok_or(Failure::Reported)?;
    let size = arguments.size as usize;
    if arguments.cover {
        let (sentences, missed) = sampler.cover(size);
        console::print_each(sentences.iter().map(|sentence| format!("{sentence}\n")))?;
        if !missed.is_empty() {
            let rules = listed(missed.iter().map(|&rule| format!("`{}`", analysis.grammar.rule_text(rule))));
            console::remark(&format!("note: no sentence was found for {}: {rules}\n", counted(missed.len(), "rule")));
        }
        return Ok(());
    }
    let mut has_failed = false;
    let sentences = (0..arguments.count).map_while(|_| {
        let sentence = sampler.sentence(size);
        has_failed = sentence.is_none();
        sentence
    });
    console::print_each(sentences.map(|sentence| sentence + "\n"))?;
    if has_failed { Err(Failure::Faulty("found no sentence that the parser accepts".to_owned())) } else { Ok(()) }
}

pub fn report(arguments: &Report) -> Outcome {
    let options = Options {
        explain: Explain::All,
        budget: Budget::new(arguments.budget),
        ..options(&arguments.grammar, Purpose::Interpret)
    };
    let compilation = load(&arguments.grammar.file, &options)?;
    if let Some(page) = crate::report::page(&compilation) {
        write(&compilation, &arguments.output.clone().unwrap_or(arguments.grammar.file.with_extension("html")), &page)?;
    }
    usable(&compilation).map(|_| ())
}

pub fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "sarsen", &mut script);
    console::print(&String::from_utf8_lossy(&script))
}

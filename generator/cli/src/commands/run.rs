//! `sarsen run`.

use super::{form, load, options, start_index, usable};
use crate::arguments::Run;
use crate::console::{self, Failure, Outcome};
use crate::interpreter::{Form, Interpreter, Request, trace};
use crate::{json, report};
use sarsen::Algorithm;
use sarsen::pipeline::Purpose;
use sarsen_runtime::Count;
use std::io::Read;
use std::path::Path;

const LARGEST_INPUT: u64 = 1 << 30;

pub fn run(arguments: &Run) -> Outcome {
    let compilation = load(&arguments.grammar.file, &options(&arguments.grammar, Purpose::Interpret))?;
    if arguments.json && compilation.diagnostics.has_errors() {
        return console::print(&json::faulty_grammar(&compilation)).and(Err(Failure::Reported));
    }
    let analysis = usable(&compilation)?;
    let (grammar, algorithm) = (&analysis.grammar, analysis.grammar.settings.algorithm);
    if arguments.recover && matches!(algorithm, Algorithm::Ll1 | Algorithm::Glr) {
        return Err(Failure::Unusable(format!(
            "--recover works on the one stack of an LR parser, which `{}` does not have",
            algorithm.name()
        )));
    }
    if arguments.trace && algorithm == Algorithm::Glr {
        return Err(Failure::Unusable("--trace shows one stack, and `glr` has many; try --algorithm lalr".to_owned()));
    }
    let form = form(grammar, arguments.tokens);
    let request =
        Request { start: start_index(analysis, arguments.start.as_deref())?, form, recovers: arguments.recover };
    let input = read_input(arguments.input.as_deref())?;
    let parse = Interpreter::new(analysis, &compilation.sources).ok_or(Failure::Reported)?.parse(&input, request);

    let steps = if arguments.trace { trace::steps(grammar, &parse, request.start) } else { Vec::new() };
    if arguments.json {
        console::print(&json::run(grammar, &parse, arguments.trace.then_some(&steps)))?;
    } else {
        console::print_each(trace::table(&steps))?;
        parse.errors.iter().for_each(|error| console::remark(&format!("{}\n\n", error.render(&input))));
        if algorithm == Algorithm::Glr && !parse.trees.is_empty() && !arguments.dot {
            let saturated = if parse.count == Count::Saturated { " (the count is saturated)" } else { "" };
            console::print(&format!(
                "{} {}{saturated}\n",
                parse.count,
                if parse.count == Count::Exact(1) { "parse" } else { "parses" }
            ))?;
        }
        for (index, tree) in parse.trees.iter().enumerate() {
            console::print(if algorithm == Algorithm::Glr || arguments.trace || index > 0 { "\n" } else { "" })?;
            let text = (form == Form::Text).then_some(input.as_str());
            if arguments.dot {
                console::print(&report::dot::tree(grammar, tree))?
            } else {
                console::print_each(tree.outline(grammar, text))?
            }
        }
    }
    if parse.errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}

fn read_input(path: Option<&Path>) -> Result<String, Failure> {
    let path = path.filter(|&path| path != Path::new("-"));
    let name = path.map_or("standard input".to_owned(), |path| path.display().to_string());
    let reader: std::io::Result<Box<dyn Read>> =
        path.map_or(Ok(Box::new(std::io::stdin())), |path| Ok(Box::new(std::fs::File::open(path)?)));
    let mut bytes = Vec::new();
    reader
        .and_then(|reader| reader.take(LARGEST_INPUT + 1).read_to_end(&mut bytes))
        .map_err(|cause| Failure::Unusable(format!("cannot read {name}: {cause}")))?;
    if bytes.len() as u64 > LARGEST_INPUT {
        return Err(Failure::Faulty(format!("{name} is larger than the limit of 1 GiB")));
    }
    let text = String::from_utf8(bytes).map_err(|cause| {
        let line =
            cause.as_bytes()[..cause.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n').count() + 1;
        Failure::Faulty(format!("line {line} of {name} is not valid UTF-8"))
    })?;
    Ok(text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text))
}

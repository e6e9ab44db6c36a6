//! Compiles random grammars in every way that fits them, and lists the parsers for the property tests.

use crate::random::attributed::AttributeGrammar;
use crate::random::{Grammar, LETTERS, Random};
use sarsen::attributes::Class;
use sarsen::pipeline::{Compilation, Machine, Options, Purpose};
use sarsen::{Algorithm, Backend};
use std::collections::BTreeMap;
use std::path::Path;

const SKIP: &str = "%skip \" \"";
const GRAMMARS_OF_EACH_KIND: usize = 6;
const ATTRIBUTE_GRAMMARS_OF_EACH_CLASS: usize = 3;

/// How a parser gets its letters. The code back end reads each in its own way.
#[derive(Clone, Copy, Debug)]
enum Input {
    Text,
    /// Variants of an enum, read once.
    Logged,
    Reread,
    /// Patterns that only their kinds tell apart, read once.
    Kinds,
}

impl Input {
    /// `text`, which has a lexer, for this input.
    fn grammar(self, text: &str) -> String {
        let (letter, more) =
            ("sarsen_tests::random::Letter", if matches!(self, Self::Reread) { "%reread" } else { "" });
        let token = |name: char| match (self, format!("{letter}::{}", name.to_ascii_uppercase())) {
            (Self::Text, _) => format!("%token '{name}'\n"),
            (Self::Kinds, variant) => format!("%token '{name}' => {variant} | {variant}\n"),
            (_, variant) => format!("%token '{name}' => {variant} {{ .. }}\n"),
        };
        let head = if matches!(self, Self::Text) { SKIP.to_owned() } else { format!("%tokentype {letter} {more}") };
        // All inputs declare them, so that they are numbered alike.
        let names = LETTERS.into_iter().filter(|name| text.contains(&format!("'{name}'")));
        text.replace(SKIP, &format!("{head}\n{}", names.map(token).collect::<String>()))
    }
}

/// The parsers so far: their modules, and their entries in a list.
#[derive(Default)]
struct Listing {
    modules: String,
    entries: String,
}

impl Listing {
    /// `call` is a closure, with `PARSER` for the module and `INPUT` for what it makes of its parameter `input`.
    fn add(
        &mut self,
        out: &Path,
        (name, text): (&str, &str),
        (algorithm, backend, input): (Algorithm, Backend, Input),
        seed: u64,
        call: &str,
    ) -> anyhow::Result<()> {
        let module = format!("{name}_{seed}_{}_{}{input:?}", algorithm.name(), backend.name()).to_lowercase();
        let options = Options::new(if name == "ranked" { Purpose::Interpret } else { Purpose::Generate });
        let text = format!("%algorithm {}\n%backend {}\n{}", algorithm.name(), backend.name(), input.grammar(text));
        let mut compilation = Compilation::of_text("drawn.y", &text, &options);
        let files = compilation
            .emit("drawn.rs")
            .ok_or_else(|| anyhow::anyhow!("{}", compilation.render(sarsen::diagnostic::Style::Plain)))?;
        sarsen::files::write(&out.join(format!("drawn/{module}.rs")), &files[0].text)?;
        self.modules += &format!("mod {module} {{ include!(concat!(env!(\"OUT_DIR\"), \"/drawn/{module}.rs\")); }}\n");
        let tokens = if matches!(input, Input::Text) { "input" } else { "sarsen_tests::random::letters(input)" };
        let call = call.replace("PARSER", &module).replace("INPUT", tokens);
        self.entries += &format!("({seed}, \"{module}\", {call}),\n");
        Ok(())
    }

    fn write(&self, path: &Path) -> anyhow::Result<()> {
        sarsen::files::write(
            path,
            &format!("{}const PARSERS: &[(u64, &str, Parser)] = &[\n{}];\n", self.modules, self.entries),
        )
    }
}

fn is_free_of_conflicts(text: &str, algorithm: Algorithm) -> bool {
    let compilation = Compilation::of_text(
        "drawn.y",
        &format!("%algorithm {}\n{text}", algorithm.name()),
        &Options::new(Purpose::Interpret),
    );
    compilation.analysis.is_some_and(|analysis| match analysis.machine {
        Machine::BottomUp(machine) => machine.conflicts.is_empty(),
        Machine::TopDown(machine) => machine.conflicts.is_empty(),
    })
}

pub fn build(out: &Path) -> anyhow::Result<()> {
    context_free(out)?;
    attributed(out)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Ll1,
    /// LL(1) only with `%loop`.
    Loops,
    Lalr,
    Glr,
}

/// `None` for a grammar that is too small to tell much.
fn kind(grammar: &Grammar, is_recursive: impl Fn(usize) -> bool) -> Option<Kind> {
    if grammar.rules.len() < 7 || !(0..grammar.nonterminals).any(is_recursive) {
        return None;
    }
    let plain = grammar.plain_text();
    Some(if !is_free_of_conflicts(&plain, Algorithm::Lalr) {
        Kind::Glr
    } else if is_free_of_conflicts(&plain, Algorithm::Ll1) {
        Kind::Ll1
    } else if is_free_of_conflicts(&grammar.with_loops(&plain), Algorithm::Ll1) {
        Kind::Loops
    } else {
        Kind::Lalr
    })
}

/// Grammars of each kind. `bare` parsers have no values, and `ranked` ones settle their conflicts by
/// precedence and by default.
fn context_free(out: &Path) -> anyhow::Result<()> {
    let (mut listing, mut counts): (Listing, [usize; 4]) = Default::default();
    for seed in 0.. {
        if counts.iter().all(|&count| count == GRAMMARS_OF_EACH_KIND) {
            break;
        }
        let grammar = Grammar::new(&mut Random::new(seed));
        let is_recursive = |index: usize| grammar.below(index, |_, _| true)[index];
        let Some(kind) = kind(&grammar, is_recursive).filter(|&kind| counts[kind as usize] < GRAMMARS_OF_EACH_KIND)
        else {
            continue;
        };
        counts[kind as usize] += 1;
        let tokens = [Input::Logged, Input::Reread, Input::Kinds][counts[kind as usize] % 3];
        let forms = [(Backend::Table, Input::Text), (Backend::Code, Input::Text), (Backend::Code, tokens)];
        let [text, plain] =
            [grammar.text_with_trees(|_| false), grammar.plain_text()].map(|text| grammar.with_loops(&text));
        let call = "|input, log| PARSER::parse_n0(INPUT, log)";
        if kind == Kind::Glr {
            listing.add(out, ("plain", &text), (Algorithm::Glr, Backend::Table, Input::Text), seed, call)?;
            let ranked = Grammar::precedence(&mut Random::new(seed)) + &text;
            if !Compilation::of_text("drawn.y", &ranked, &Options::new(Purpose::Interpret)).diagnostics.has_errors() {
                for (backend, input) in forms {
                    listing.add(out, ("ranked", &ranked), (Algorithm::Lalr, backend, input), seed, call)?;
                }
            }
            continue;
        }
        let algorithms: &[Algorithm] = match kind {
            Kind::Ll1 => &[Algorithm::Lalr, Algorithm::Ll1],
            Kind::Loops => &[Algorithm::Ll1],
            _ => &[Algorithm::Lalr],
        };
        for &algorithm in algorithms {
            let bare_call = "|input, _| PARSER::parse_n0(INPUT).map(|()| String::new())";
            listing.add(out, ("bare", &plain), (algorithm, Backend::Code, Input::Text), seed, bare_call)?;
            for (backend, input) in forms {
                listing.add(out, ("plain", &text), (algorithm, backend, input), seed, call)?;
            }
        }
        let inlined = grammar.with_loops(&grammar.text_with_trees(|index| index > 0 && !is_recursive(index)));
        if kind != Kind::Loops && inlined != text && is_free_of_conflicts(&inlined, Algorithm::Lalr) {
            for backend in Backend::ALL {
                listing.add(out, ("inlined", &inlined), (Algorithm::Lalr, backend, Input::Text), seed, call)?;
            }
        }
    }
    listing.write(&out.join("drawn_grammars.rs"))
}

fn attributed(out: &Path) -> anyhow::Result<()> {
    let (mut listing, mut counts): (Listing, BTreeMap<Class, usize>) = Default::default();
    for seed in 0..300 {
        let text = AttributeGrammar::new(seed).text();
        let analysis = Compilation::of_text("drawn.y", &text, &Options::new(Purpose::Interpret)).analysis;
        let Some(class) =
            analysis.and_then(|analysis| Some(analysis.attributes?.class)).filter(|&class| class != Class::Circular)
        else {
            continue;
        };
        let count = counts.entry(class).or_default();
        *count += 1;
        let methods = [
            (Algorithm::Lalr, Backend::Table),
            (Algorithm::Ll1, Backend::Code),
            (Algorithm::Ll1, Backend::Table),
            (Algorithm::Lalr, Backend::Code),
        ];
        for (algorithm, backend) in methods
            .into_iter()
            .take(if class <= Class::L { 4 } else { 2 })
            .filter(|_| *count <= ATTRIBUTE_GRAMMARS_OF_EACH_CLASS)
        {
            let call = "|input, runs| PARSER::parse_n0(input, runs).map(|root| vec![root.a2, root.a3])";
            listing.add(
                out,
                (&class.name().replace('-', "_"), &text),
                (algorithm, backend, Input::Text),
                seed,
                call,
            )?;
        }
    }
    listing.write(&out.join("drawn_attributes.rs"))
}

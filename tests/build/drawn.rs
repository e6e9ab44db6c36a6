//! Compiles random grammars in every way that fits them, and lists the parsers for the property tests.

use crate::random::attributed::AttributeGrammar;
use crate::random::{Grammar, Random};
use sarsen::attributes::Class;
use sarsen::pipeline::{Compilation, Machine, Options, Purpose};
use sarsen::{Algorithm, Backend};
use std::collections::BTreeMap;
use std::path::Path;

const GRAMMARS_OF_EACH_KIND: usize = 6;
const ATTRIBUTE_GRAMMARS_OF_EACH_CLASS: usize = 3;

/// The parsers so far: their modules, and their entries in a list.
#[derive(Default)]
struct Listing {
    modules: String,
    entries: String,
}

impl Listing {
    /// `call` is the body of a closure, with `PARSER` for the module.
    fn add(
        &mut self,
        out: &Path,
        (name, text): (&str, &str),
        (algorithm, backend): (Algorithm, Backend),
        seed: u64,
        call: &str,
    ) -> anyhow::Result<()> {
        let module = format!("{name}_{seed}_{}_{}", algorithm.name(), backend.name());
        let options = Options::new(if name == "ranked" { Purpose::Interpret } else { Purpose::Generate });
        let text = format!("%algorithm {}\n%backend {}\n{text}", algorithm.name(), backend.name());
        let mut compilation = Compilation::of_text("drawn.y", &text, &options);
        let files = compilation
            .emit("drawn.rs")
            .ok_or_else(|| anyhow::anyhow!("{}", compilation.render(sarsen::diagnostic::Style::Plain)))?;
        sarsen::files::write(&out.join(format!("drawn/{module}.rs")), &files[0].text)?;
        self.modules += &format!("mod {module} {{ include!(concat!(env!(\"OUT_DIR\"), \"/drawn/{module}.rs\")); }}\n");
        self.entries += &format!("({seed}, \"{module}\", {}),\n", call.replace("PARSER", &module));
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

/// Grammars that are LL(1), that are only LALR(1), and that need GLR. `bare` parsers have no values,
/// and `ranked` ones settle their conflicts by precedence and by default.
fn context_free(out: &Path) -> anyhow::Result<()> {
    let (mut listing, mut counts): (Listing, [usize; 3]) = Default::default();
    for seed in 0.. {
        if counts.iter().all(|&count| count == GRAMMARS_OF_EACH_KIND) {
            break;
        }
        let grammar = Grammar::new(&mut Random::new(seed));
        let is_recursive = |index: usize| grammar.below(index, |_, _| true)[index];
        if grammar.rules.len() < 7 || !(0..grammar.nonterminals).any(is_recursive) {
            continue;
        }
        let (text, plain) = (grammar.text_with_trees(|_| false), grammar.plain_text());
        let kind = if is_free_of_conflicts(&plain, Algorithm::Lalr) {
            usize::from(!is_free_of_conflicts(&plain, Algorithm::Ll1))
        } else {
            2
        };
        if counts[kind] == GRAMMARS_OF_EACH_KIND {
            continue;
        }
        counts[kind] += 1;
        let (inlined, call) = (grammar.text_with_trees(|index| index > 0 && !is_recursive(index)), "PARSER::parse_n0");
        if kind == 2 {
            listing.add(out, ("plain", &text), (Algorithm::Glr, Backend::Table), seed, call)?;
            let ranked = Grammar::precedence(&mut Random::new(seed)) + &text;
            if !Compilation::of_text("drawn.y", &ranked, &Options::new(Purpose::Interpret)).diagnostics.has_errors() {
                for backend in Backend::ALL {
                    listing.add(out, ("ranked", &ranked), (Algorithm::Lalr, backend), seed, call)?;
                }
            }
            continue;
        }
        for algorithm in [Algorithm::Lalr, Algorithm::Ll1].into_iter().take(2 - kind) {
            let call = "|input, _| PARSER::parse_n0(input).map(|()| String::new())";
            listing.add(out, ("bare", &plain), (algorithm, Backend::Code), seed, call)?;
        }
        for backend in Backend::ALL {
            listing.add(out, ("plain", &text), (Algorithm::Lalr, backend), seed, call)?;
            if kind == 0 {
                listing.add(out, ("plain", &text), (Algorithm::Ll1, backend), seed, call)?;
            }
            if inlined != text && is_free_of_conflicts(&inlined, Algorithm::Lalr) {
                listing.add(out, ("inlined", &inlined), (Algorithm::Lalr, backend), seed, call)?;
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
        for method in methods
            .into_iter()
            .take(if class <= Class::L { 4 } else { 2 })
            .filter(|_| *count <= ATTRIBUTE_GRAMMARS_OF_EACH_CLASS)
        {
            let call = "|input, runs| PARSER::parse_n0(input, runs).map(|root| vec![root.a2, root.a3])";
            listing.add(out, (&class.name().replace('-', "_"), &text), method, seed, call)?;
        }
    }
    listing.write(&out.join("drawn_attributes.rs"))
}

//! Railroad diagrams. Options, lists and groups are drawn as tracks, and so is a rule's own left recursion.

use railroad::{Choice, Diagram, Empty, Link, Node, NonTerminal, Repeat, Sequence, SimpleEnd, SimpleStart, Terminal};
use sarsen::grammar::{Grammar, NonterminalId, Origin, Symbol};
use sarsen::tables::symbol_number;

/// Sugar within sugar is drawn in place down to this depth.
const DEEPEST: usize = 4;

type Track = Box<dyn Node>;

/// An SVG element, in which the crate has escaped all text.
pub fn railroad(grammar: &Grammar, symbol: NonterminalId) -> String {
    let whole: Vec<Track> = vec![Box::new(SimpleStart), alternatives(grammar, symbol, 0), Box::new(SimpleEnd)];
    Diagram::new(Sequence::new(whole)).to_string().replace('\n', "")
}

fn alternatives(grammar: &Grammar, symbol: NonterminalId, depth: usize) -> Track {
    let sides = grammar.nonterminals[symbol].rules.iter().map(|&rule| grammar.rules[rule].rhs.as_slice());
    let is_own = |used: &Symbol| *used == Symbol::Nonterminal(symbol);
    // Only a list reads better as a loop; `e: e + e` does not.
    let is_list = sides.clone().all(|side| !side.iter().skip(1).any(is_own));
    let (rounds, bases): (Vec<&[Symbol]>, Vec<&[Symbol]>) =
        sides.partition(|side| is_list && side.first().is_some_and(is_own));
    let choice = |sides: Vec<&[Symbol]>| -> Track {
        Box::new(Choice::new(sides.into_iter().map(|side| sequence(grammar, side, depth)).collect()))
    };
    match (&bases[..], &rounds[..]) {
        (_, []) => choice(bases),
        ([base], [round]) if !base.is_empty() && round[1..].ends_with(base) && round.len() <= base.len() + 2 => {
            Box::new(Repeat::new(
                sequence(grammar, base, depth),
                sequence(grammar, &round[1..round.len() - base.len()], depth),
            ))
        }
        _ => {
            let again: Track = Box::new(railroad::Optional::new(Repeat::new(
                choice(rounds.iter().map(|round| &round[1..]).collect()),
                Empty,
            )));
            if matches!(bases[..], [[]]) { again } else { Box::new(Sequence::new(vec![choice(bases), again])) }
        }
    }
}

fn sequence(grammar: &Grammar, symbols: &[Symbol], depth: usize) -> Track {
    let track = |&symbol: &Symbol| -> Track {
        let name = grammar.name(symbol).to_owned();
        match symbol.nonterminal().map(|id| (id, &grammar.nonterminals[id].origin)) {
            None => Box::new(Terminal::new(name)),
            Some((id, Origin::Library(_) | Origin::Group)) if depth < DEEPEST => alternatives(grammar, id, depth + 1),
            Some(_) => Box::new(Link::new(NonTerminal::new(name), format!("#rule/{}", symbol_number(grammar, symbol)))),
        }
    };
    if symbols.is_empty() { Box::new(Empty) } else { Box::new(Sequence::new(symbols.iter().map(track).collect())) }
}

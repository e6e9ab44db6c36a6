//! Random grammars from a seed. The build script compiles some, and the tests draw the same ones again.

pub mod attributed;

use std::fmt::Write;

/// xorshift64*
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 >> 12;
        self.0 ^= self.0 << 25;
        self.0 ^= self.0 >> 27;
        (self.0.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 33) as usize % bound
    }
}

pub const LETTERS: [char; 4] = ['a', 'b', 'c', 'd'];

/// A letter as a token of the user's.
#[derive(Clone, Copy)]
pub enum Letter {
    A,
    B,
    C,
    D,
}

/// The letters of `text` with their spans.
pub fn letters(text: &str) -> impl Iterator<Item = (Letter, std::ops::Range<usize>)> + Clone {
    let letter = |found: char| Some([Letter::A, Letter::B, Letter::C, Letter::D][LETTERS.binary_search(&found).ok()?]);
    text.char_indices().filter_map(move |(at, found)| Some((letter(found)?, at..at + 1)))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Letter(char),
    /// `n0`, `n1` and so on; the first is the start symbol.
    Nonterminal(usize),
}

/// Every nonterminal is reachable, derives a sentence, and does not derive itself.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub nonterminals: usize,
    pub rules: Vec<(usize, Vec<Symbol>)>,
}

impl std::fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Letter(letter) => write!(formatter, "'{letter}'"),
            Self::Nonterminal(index) => write!(formatter, "n{index}"),
        }
    }
}

/// The least set of indices below `count` that `holds` for, given the set.
pub fn least_set(count: usize, holds: impl Fn(usize, &[bool]) -> bool) -> Vec<bool> {
    let mut set = vec![false; count];
    while let Some(index) = (0..count).find(|&index| !set[index] && holds(index, &set)) {
        set[index] = true;
    }
    set
}

impl Grammar {
    pub fn new(random: &mut Random) -> Self {
        std::iter::repeat_with(|| Self::draw(random)).find(Self::is_sound).expect("the search does not end")
    }

    fn draw(random: &mut Random) -> Self {
        let (nonterminals, mut rules) = (1 + random.below(5), Vec::new());
        for lhs in 0..nonterminals {
            for _ in 0..=random.below(3) {
                let len = [0, 1, 1, 1, 2, 2, 2, 3, 3, 4][random.below(10)];
                let mut symbol = || match random.below(9) {
                    0..5 => Symbol::Letter(LETTERS[random.below(LETTERS.len())]),
                    _ => Symbol::Nonterminal(random.below(nonterminals)),
                };
                let rule = (lhs, (0..len).map(|_| symbol()).collect());
                rules.extend((!rules.contains(&rule)).then_some(rule));
            }
        }
        Self { nonterminals, rules }
    }

    pub fn alternatives(&self, lhs: usize) -> impl Iterator<Item = (usize, &[Symbol])> {
        self.rules
            .iter()
            .enumerate()
            .filter(move |(_, rule)| rule.0 == lhs)
            .map(|(index, rule)| (index, rule.1.as_slice()))
    }

    /// The nonterminals that derive a string of letters, or with `letters` false the empty one.
    pub fn deriving(&self, letters: bool) -> Vec<bool> {
        let fits =
            |symbol: &Symbol, set: &[bool]| if let Symbol::Nonterminal(inner) = *symbol { set[inner] } else { letters };
        least_set(self.nonterminals, |lhs, set| {
            self.alternatives(lhs).any(|(_, rhs)| rhs.iter().all(|symbol| fits(symbol, set)))
        })
    }

    /// The nonterminals that `from` leads to in one step or more, by the places that `counts`.
    pub fn below(&self, from: usize, counts: impl Fn(&[Symbol], usize) -> bool) -> Vec<bool> {
        least_set(self.nonterminals, |inner, set| {
            let has =
                |rhs: &[Symbol]| (0..rhs.len()).any(|at| rhs[at] == Symbol::Nonterminal(inner) && counts(rhs, at));
            self.rules.iter().any(|(lhs, rhs)| (*lhs == from || set[*lhs]) && has(rhs))
        })
    }

    fn is_sound(&self) -> bool {
        let nullable = self.deriving(false);
        let is_alone = |rhs: &[Symbol], at: usize| {
            (0..rhs.len())
                .all(|other| other == at || matches!(rhs[other], Symbol::Nonterminal(inner) if nullable[inner]))
        };
        self.deriving(true).iter().chain(&self.below(0, |_, _| true)[1..]).all(|&holds| holds)
            && (0..self.nonterminals).all(|index| !self.below(index, is_alone)[index])
    }

    /// The rules, each with the `action` for its index; the lexer reads letters and skips spaces.
    pub fn text(&self, head: impl Fn(usize) -> String, action: impl Fn(usize, &[Symbol]) -> String) -> String {
        let mut text = "%skip \" \"\n%%\n".to_owned();
        for (index, (lhs, rhs)) in self.rules.iter().enumerate() {
            let symbols: Vec<String> = rhs.iter().map(Symbol::to_string).collect();
            _ = writeln!(text, "{} : {} {} ;", head(*lhs), symbols.join(" "), action(index, rhs));
        }
        text
    }

    pub fn plain_text(&self) -> String {
        self.text(|lhs| format!("n{lhs}"), |_, _| String::new())
    }

    /// Each value is the tree as text, with all spans, and each action notes its rule in `log`. Some
    /// unit rules have no action, so that there is something to bypass.
    pub fn text_with_trees(&self, is_inlined: impl Fn(usize) -> bool) -> String {
        let action = |index: usize, rhs: &[Symbol]| {
            let part = |(position, symbol): (usize, &Symbol)| match symbol {
                Symbol::Letter(letter) => format!(", format_args!(\"{letter}{{:?}}\", @{position})"),
                Symbol::Nonterminal(_) => format!(", ${position}"),
            };
            let (holes, parts): (String, String) = (" {}".repeat(rhs.len()), (1..).zip(rhs).map(part).collect());
            if self.is_silent(index) {
                String::new()
            } else {
                format!("{{ log.push({index}); format!(\"({index} {{:?}}{holes})\", @${parts}) }}")
            }
        };
        let head = |lhs: usize| format!("{}n{lhs} -> String", if is_inlined(lhs) { "%inline " } else { "" });
        format!("%param log: &mut Vec<usize>\n{}", self.text(head, action))
    }

    /// A text of this grammar, with `%loop` before the rules that have a use for it.
    pub fn with_loops(&self, text: &str) -> String {
        let rounds = self.rules.iter().filter(|(lhs, rhs)| rhs.first() == Some(&Symbol::Nonterminal(*lhs)));
        rounds.fold(text.to_owned(), |text, (lhs, _)| text.replace(&format!("\nn{lhs} "), &format!("\n%loop n{lhs} ")))
    }

    pub fn is_silent(&self, rule: usize) -> bool {
        matches!(self.rules[rule].1[..], [Symbol::Nonterminal(_)]) && !rule.is_multiple_of(3)
    }

    /// Random precedence lines for some letters.
    pub fn precedence(random: &mut Random) -> String {
        let line = |letter: &char| {
            let directive = ["\n%left", "\n%right", "\n%nonassoc", "\n%precedence", "", "\n%left"][random.below(6)];
            (random.below(4) > 0).then(|| format!("{directive} '{letter}'"))
        };
        format!("%left LOWEST{}\n", LETTERS.iter().filter_map(line).collect::<String>())
    }
}

/// All strings of letters up to `len`, the shorter first.
pub fn strings(len: usize) -> Vec<String> {
    let longer = |strings: &Vec<String>| {
        Some(strings.iter().flat_map(|string| LETTERS.map(|letter| format!("{string}{letter}"))).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(len + 1).flatten().collect()
}

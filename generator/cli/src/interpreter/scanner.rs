//! Matches a grammar's patterns without logos, and as logos does: the longest match, then the earliest rule.

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::{Anchored, Input};
use regex_syntax::hir::Hir;
use sarsen::analysis::patterns;
use sarsen::grammar::lexicon::{Lexicon, ModeId, Transition};
use sarsen::index::{Id, IdVec};
use sarsen::source::Sources;
use sarsen_runtime::__private::{Effect, Kind, Scan, Scanner};
use sarsen_runtime::Span;

pub struct Patterns<'a> {
    pub lexicon: &'a Lexicon,
    /// For each rule of each mode.
    pub parsed: IdVec<ModeId, Vec<Hir>>,
    automata: IdVec<ModeId, (DFA, Cache)>,
    first_bytes: Vec<u8>,
}

impl<'a> Patterns<'a> {
    pub fn new(lexicon: &'a Lexicon, sources: &Sources) -> Option<Self> {
        let parsed = lexicon
            .modes
            .iter()
            .map(|mode| mode.rules.iter().map(|rule| sarsen::grammar::pattern::parse(rule, sources).ok()).collect());
        let parsed: IdVec<ModeId, Vec<Hir>> = parsed.collect::<Option<_>>()?;
        let automata = parsed.iter().map(|mode| patterns::automaton(mode).map(|dfa| (dfa.clone(), dfa.create_cache())));
        Some(Self {
            lexicon,
            automata: automata.collect::<Option<_>>()?,
            parsed,
            first_bytes: patterns::first_bytes(lexicon, sources),
        })
    }

    /// The winning rule at the start of `text` and its length; or else how far the text could have become one.
    pub fn longest(&mut self, mode: ModeId, text: &str) -> Result<(usize, usize), usize> {
        let (dfa, cache) = &mut self.automata[mode];
        let winner = |cache: &Cache, state: LazyStateID| {
            let count = if state.is_match() { dfa.match_len(cache, state) } else { 0 };
            (0..count).map(|index| dfa.match_pattern(cache, state, index).as_usize()).min()
        };
        let mut state = dfa.start_state_forward(cache, &Input::new("").anchored(Anchored::Yes)).map_err(|_| 0_usize)?;
        let mut best = None;
        // The automaton tells of a match one byte late.
        for (len, byte) in text.bytes().map(Some).chain([None]).enumerate() {
            state = match byte {
                Some(byte) => dfa.next_state(cache, state, byte),
                None => dfa.next_eoi_state(cache, state),
            }
            .map_err(|_| len)?;
            best = winner(cache, state).map(|rule| (rule, len)).or(best);
            if state.is_dead() {
                return best.ok_or(len);
            }
        }
        best.ok_or(text.len())
    }
}

impl Scanner for &mut Patterns<'_> {
    fn scan(&mut self, mode: u16, text: &str, mut at: usize) -> Option<Scan> {
        let mode = ModeId::new(mode.into());
        while at < text.len() {
            let (rule, len) = match self.longest(mode, &text[at..]) {
                Ok((rule, len)) => (&self.lexicon.modes[mode].rules[rule], len),
                Err(reached) => {
                    let end = (at + reached.max(1)..=text.len()).find(|&end| text.is_char_boundary(end))?;
                    return Some(Scan { kind: Some(Kind::INVALID), span: Span::new(at, end), effect: Effect::None });
                }
            };
            if rule.token.is_some() || rule.transition.is_some() {
                let effect = rule.transition.map_or(Effect::None, |transition| match transition {
                    Transition::Enter(mode) => Effect::Enter(mode.index() as u16),
                    Transition::Leave => Effect::Leave,
                });
                return Some(Scan { kind: rule.token.map(super::kind), span: Span::new(at, at + len), effect });
            }
            at += len;
        }
        None
    }

    fn can_start(&self, byte: u8) -> bool {
        self.first_bytes.contains(&byte)
    }
}

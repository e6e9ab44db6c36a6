//! Stands between a source and an engine. It applies `%reclassify`, `%fallback` and `%split`, and
//! holds the tokens that recovery has looked ahead at.

use crate::error::Error;
use crate::input::{Kind, Lookahead, Source};
use crate::semantics::Semantics;
use crate::span::Span;
use crate::vocabulary::{Substitution, Vocabulary};
use alloc::collections::VecDeque;

pub(crate) struct Reader<'a, S: Source> {
    source: &'a mut S,
    queue: VecDeque<Lookahead<S::Token>>,
}

impl<'a, S: Source> Reader<'a, S> {
    #[inline(always)]
    pub fn new(source: &'a mut S) -> Self {
        Self { source, queue: VecDeque::new() }
    }

    /// The next token for a parser that can take the `viable` ones. `looks_ahead` tells whether
    /// [`Self::peek`] or [`Self::unread`] is ever called; it is a constant, and spares a test if not.
    #[inline(always)]
    pub fn read(
        &mut self,
        vocabulary: &Vocabulary,
        looks_ahead: bool,
        semantics: &mut impl Semantics,
        viable: impl FnMut(Kind) -> bool,
    ) -> Lookahead<S::Token> {
        let queued = if looks_ahead || !vocabulary.substitutions.is_empty() { self.queue.pop_front() } else { None };
        let mut lookahead = match queued {
            Some(queued) => queued,
            None => self.source.next(),
        };
        lookahead.kind = semantics.classify(lookahead.kind, lookahead.span);
        if vocabulary.substitution(lookahead.kind).is_some()
            && let Some(substitution) = vocabulary.substitute(lookahead.kind, viable)
        {
            (lookahead.kind, lookahead.span) = self.apply(substitution, lookahead.span);
        }
        lookahead
    }

    fn apply(&mut self, Substitution { replacement, remainder }: Substitution, span: Span) -> (Kind, Span) {
        let Some((len, rest)) = remainder else { return (replacement, span) };
        let cut = (span.start + len).min(span.end);
        self.unread(Lookahead::made_up(rest, Span::new(cut, span.end)));
        (replacement, Span::new(span.start, cut))
    }

    pub fn unread(&mut self, lookahead: Lookahead<S::Token>) {
        self.queue.push_front(lookahead);
    }

    /// The token `distance` ahead, as the hook would classify it now.
    pub fn peek(&mut self, distance: usize, semantics: &mut impl Semantics) -> (Kind, Span) {
        while self.queue.len() <= distance {
            let next = match self.queue.back() {
                Some(last) if last.kind == Kind::END => Lookahead::made_up(Kind::END, last.span),
                _ => self.source.next(),
            };
            self.queue.push_back(next);
        }
        let Lookahead { kind, span, .. } = self.queue[distance];
        (semantics.classify(kind, span), span)
    }

    /// Drops the token that was peeked at first.
    pub fn skip(&mut self) {
        if let Some(Lookahead { kind, span, .. }) = self.queue.pop_front() {
            self.fault(kind, span);
        }
    }

    pub fn fault(&mut self, kind: Kind, span: Span) -> Option<Error<S::Error>> {
        (kind == Kind::INVALID).then(|| self.source.fault(span)).flatten()
    }
}

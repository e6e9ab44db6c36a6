//! Spells tokens as text, drawn from their patterns.

use super::random::Random;
use crate::interpreter::Patterns;
use regex_syntax::hir::{Class, Hir, HirKind};
use sarsen::grammar::TokenId;
use sarsen::grammar::lexicon::{ModeId, Transition};

const ATTEMPTS: usize = 50;
/// How often a repetition may be taken beyond what it must.
const MOST_EXTRA: usize = 3;

/// `None` if some token cannot be made in the mode that it falls in.
pub fn spell(patterns: &mut Patterns<'_>, tokens: &[TokenId], random: &mut Random) -> Option<String> {
    let (lexicon, mut text, mut modes) = (patterns.lexicon, String::new(), vec![ModeId::MAIN]);
    for &token in tokens {
        let mode = *modes.last()?;
        let rules = &lexicon.modes[mode].rules;
        let mut own: Vec<usize> = (0..rules.len()).filter(|&index| rules[index].token == Some(token)).collect();
        // A pattern with `%extend` is only the beginning of its token.
        if own.iter().any(|&index| rules[index].extension.is_none()) {
            own.retain(|&index| rules[index].extension.is_none());
        }
        let (rule, word) = (0..ATTEMPTS).find_map(|attempt| {
            let rule = *own.get(random.below(own.len().max(1)))?;
            let mut bytes = Vec::new();
            draw(&patterns.parsed[mode][rule], random, &mut bytes);
            let word =
                String::from_utf8(bytes).ok().filter(|word| !word.contains(['\n', '\r']) || attempt > ATTEMPTS / 2)?;
            (patterns.longest(mode, &word) == Ok((rule, word.len()))).then_some((rule, word))
        })?;
        let is_skipped = |gap: &&str| {
            patterns
                .longest(mode, gap)
                .is_ok_and(|(rule, _)| rules[rule].token.is_none() && rules[rule].transition.is_none())
        };
        text += [" ", "\t"].into_iter().filter(|_| !text.is_empty()).find(is_skipped).unwrap_or_default();
        text += &word;
        match rules[rule].transition {
            Some(Transition::Enter(inner)) => modes.push(inner),
            Some(Transition::Leave) => modes.truncate((modes.len() - 1).max(1)),
            None => {}
        }
    }
    Some(text)
}

fn draw(pattern: &Hir, random: &mut Random, bytes: &mut Vec<u8>) {
    match pattern.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => bytes.extend(&literal.0),
        HirKind::Class(class) => {
            let ranges: Vec<(char, char)> = match class {
                Class::Unicode(class) => class.iter().map(|range| (range.start(), range.end())).collect(),
                Class::Bytes(class) => class.iter().map(|range| (range.start().into(), range.end().into())).collect(),
            };
            // What can be read on any terminal is preferred.
            let plain: Vec<char> = (' '..='~')
                .filter(|character| ranges.iter().any(|&(first, last)| (first..=last).contains(character)))
                .collect();
            let choices = if plain.is_empty() { ranges.iter().map(|range| range.0).collect() } else { plain };
            bytes.extend(
                choices.get(random.below(choices.len().max(1))).map(char::to_string).unwrap_or_default().bytes(),
            );
        }
        HirKind::Repetition(repetition) => {
            let extra = repetition.max.map_or(MOST_EXTRA, |max| MOST_EXTRA.min((max - repetition.min) as usize));
            // Nested repetitions would otherwise grow exponentially.
            let extra = if bytes.len() < 32 { random.below(extra + 1) } else { 0 };
            (0..repetition.min as usize + extra).for_each(|_| draw(&repetition.sub, random, bytes));
        }
        HirKind::Capture(capture) => draw(&capture.sub, random, bytes),
        HirKind::Concat(parts) => parts.iter().for_each(|part| draw(part, random, bytes)),
        HirKind::Alternation(parts) => draw(&parts[random.below(parts.len())], random, bytes),
    }
}

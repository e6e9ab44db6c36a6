//! Proves that the parser cannot reduce for ever without reading a token.
//!
//! In a grammar without cycles that would need a stack that grows by empty rules, and so a loop of
//! gotos over empty symbols. From each state on such a loop, every token is tried: if the reductions
//! come back to a state that is still on the stack, they repeat without end.

use super::decisions::{Decisions, Move};
use crate::analysis::Sets;
use crate::analysis::digraph::{self, Relation};
use crate::automaton::{Automaton, State, StateId};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, RuleId, TokenId};

const ENDLESS: Code = Code("endless-reduction");

pub fn check(grammar: &Grammar, sets: &Sets, automaton: &Automaton, decisions: &Decisions) -> Result<(), Diagnostic> {
    let past_empty =
        |state: &State| state.gotos.iter().filter(|goto| sets.nullable.contains(goto.0)).map(|goto| goto.1).collect();
    let edges: Relation<StateId> = automaton.states.iter().map(past_empty).collect();
    let loops = digraph::components(&edges)
        .into_iter()
        .filter(|members| members.len() > 1 || edges[members[0]].contains(&members[0]));
    for state in loops.flatten() {
        if let Some((token, rule)) =
            grammar.tokens.ids().find_map(|token| Some((token, repeats(grammar, automaton, decisions, state, token)?)))
        {
            let message = format!(
                "before `{}`, the parser would reduce `{}` for ever",
                grammar.tokens[token].name,
                grammar.rule_text(rule)
            );
            let error = Diagnostic::error(ENDLESS, message).at(grammar.production(rule).place());
            return Err(
                error.note("a conflict is settled in favour of this empty rule, and arises again right after it")
            );
        }
    }
    Ok(())
}

/// The first rule of the endless reductions, if there are any.
fn repeats(
    grammar: &Grammar,
    automaton: &Automaton,
    decisions: &Decisions,
    start: StateId,
    token: TokenId,
) -> Option<RuleId> {
    let (mut stack, mut first) = (vec![start], None);
    // Empty derivations can be exponentially long, and still end.
    for _ in 0..automaton.states.len() * 64 {
        let Move::Reduce(rule) = decisions[*stack.last()?].on(token) else { return None };
        first.get_or_insert(rule);
        stack.truncate(stack.len().checked_sub(grammar.rules[rule].rhs.len())?);
        let next = automaton.states[*stack.last()?].goto(grammar.rules[rule].lhs)?;
        if stack.contains(&next) {
            return first;
        }
        stack.push(next);
    }
    None
}

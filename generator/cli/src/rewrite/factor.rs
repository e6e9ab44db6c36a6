//! Left factoring: `a: x y | x z` becomes `a: x a_rest` and `a_rest: y | z`.
//!
//! The actions stay in `a`, where `x` is. The new rule only tells which alternative it was and hands
//! up that one's values (Aho, Sethi and Ullman 1986, algorithm 4.2, with the actions added).

use super::action::Hole;
use super::model::{Alternative, Model, Rule};

pub fn factor(model: &mut Model) {
    let mut rule = 0;
    while rule < model.rules.len() {
        match (group(&model.rules[rule]), model.obstacle(rule)) {
            (Some(members), None) => {
                join(model, rule, &members);
                continue;
            }
            (Some(_), Some(reason)) => model.warn(rule, "is not factored", reason),
            (None, _) => {}
        }
        rule += 1;
    }
}

/// The indices of the first alternatives that begin with the same symbol. The rounds of a loop all do, so there
/// the second counts too.
fn group(rule: &Rule) -> Option<Vec<usize>> {
    let alternatives = &rule.alternatives;
    let first = |index: usize| {
        let read = rule.read_before(&alternatives[index]);
        alternatives[index].symbols.get(read).map(|symbol| (read, &symbol.name))
    };
    let alike = |leader: usize| {
        (leader..alternatives.len()).filter(|&index| first(index).is_some() && first(index) == first(leader)).collect()
    };
    (0..alternatives.len()).map(alike).find(|members: &Vec<usize>| members.len() > 1)
}

fn join(model: &mut Model, rule: usize, members: &[usize]) {
    let mut alternatives = model.rules[rule].alternatives.clone();
    let joined: Vec<Alternative> = members.iter().map(|&index| alternatives[index].clone()).collect();
    let is_common = |at: &usize| {
        joined
            .iter()
            .all(|other| other.symbols.get(*at).is_some_and(|symbol| symbol.name == joined[0].symbols[*at].name))
    };
    let len = (0..joined[0].symbols.len()).take_while(is_common).count();
    let (rest, action) = if joined.iter().all(|alternative| alternative.action.is_none()) {
        let rests = joined
            .iter()
            .map(|alternative| Alternative { symbols: alternative.symbols[len..].to_vec(), ..Alternative::default() });
        (model.add(rule, "rest", None, rests.collect()), None)
    } else {
        let (rest, action) = model.defer(rule, "rest", (&joined, len), Hole::Value(len).into(), &|hole| hole.into());
        (rest, Some(action))
    };
    alternatives[members[0]] =
        Alternative { symbols: [&joined[0].symbols[..len], &[rest]].concat(), action, written: None };
    members[1..].iter().rev().for_each(|&index| drop(alternatives.remove(index)));
    model.replace(rule, alternatives);
}

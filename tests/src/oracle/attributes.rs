//! Attribute grammars by brute force: all small trees, and evaluation on demand.

use crate::random::attributed::{AttributeGrammar, KINDS, Slot, mix, salt};
use std::collections::HashMap;

/// The rules of a tree in preorder.
pub type Tree = Vec<usize>;

/// The trees of the start symbol with at most `size` nodes, the smaller first.
pub fn trees(grammar: &AttributeGrammar, size: usize) -> Vec<Tree> {
    let (mut finished, mut open): (Vec<Tree>, Vec<(Tree, Vec<usize>)>) = (Vec::new(), vec![(Vec::new(), vec![0])]);
    while let Some((tree, mut wanted)) = open.pop() {
        let Some(symbol) = wanted.pop() else {
            finished.push(tree);
            continue;
        };
        for (index, rule) in grammar
            .rules
            .iter()
            .enumerate()
            .filter(|(_, rule)| rule.lhs == symbol && tree.len() + wanted.len() + rule.children.len() < size)
        {
            open.push((
                [&tree[..], &[index]].concat(),
                wanted.iter().chain(rule.children.iter().rev()).copied().collect(),
            ));
        }
    }
    finished.sort_by_key(Vec::len);
    finished
}

pub fn sentence(grammar: &AttributeGrammar, tree: &Tree) -> String {
    tree.iter().map(|&rule| grammar.rules[rule].letter).collect()
}

/// The root's synthesized attributes and the number of equations in the tree; `None` if it has a cycle.
pub fn evaluate(grammar: &AttributeGrammar, tree: &Tree) -> Option<(Vec<u64>, usize)> {
    // For each node, the node at each of its occurrences.
    let (mut family, mut open): (Vec<Vec<usize>>, Vec<usize>) = (Vec::new(), Vec::new());
    for (node, &rule) in tree.iter().enumerate() {
        family.push(vec![node]);
        open.pop().into_iter().for_each(|parent| family[parent].push(node));
        open.extend(grammar.rules[rule].children.iter().map(|_| node));
    }
    let mut definitions: HashMap<Slot, (u64, Vec<Slot>)> = HashMap::new();
    for (node, &rule) in tree.iter().enumerate() {
        let instance = |&(occurrence, attribute): &Slot| (family[node][occurrence], attribute);
        for (number, (target, inputs)) in grammar.rules[rule].equations.iter().enumerate() {
            definitions.insert(instance(target), (salt(rule, number), inputs.iter().map(instance).collect()));
        }
    }
    fn demand(
        slot: Slot,
        definitions: &HashMap<Slot, (u64, Vec<Slot>)>,
        values: &mut HashMap<Slot, Option<u64>>,
    ) -> Option<u64> {
        if let Some(&known) = values.get(&slot) {
            return known;
        }
        values.insert(slot, None);
        let (salt, inputs) = &definitions[&slot];
        let inputs: Vec<u64> = inputs.iter().map(|&input| demand(input, definitions, values)).collect::<Option<_>>()?;
        values.insert(slot, Some(mix(*salt, &inputs)));
        values[&slot]
    }
    let mut values = HashMap::new();
    definitions.keys().try_for_each(|&slot| demand(slot, &definitions, &mut values).map(drop))?;
    Some(((KINDS..2 * KINDS).filter_map(|attribute| values[&(0, attribute)]).collect(), definitions.len()))
}

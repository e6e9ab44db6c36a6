//! LR(0) items. All right sides lie in one array, each followed by an end, so an item is one index.

use crate::define_id;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::index::{Id, IdVec};

define_id!(
    /// A rule with a dot in it. Items are ordered by rule, then by dot.
    pub Item
);

impl Item {
    /// The item with its dot one symbol further.
    #[inline(always)]
    pub fn advanced(self) -> Self {
        Self(self.0 + 1)
    }

    /// The item with its dot one symbol back. The dot must not be at the start.
    pub fn retreated(self) -> Self {
        Self(self.0 - 1)
    }
}

#[derive(Clone, Debug)]
pub struct Items {
    next: IdVec<Item, Option<Symbol>>,
    rule: IdVec<Item, RuleId>,
    first: IdVec<RuleId, Item>,
}

impl Items {
    pub fn new(grammar: &Grammar) -> Self {
        let mut items = Self { next: IdVec::default(), rule: IdVec::default(), first: IdVec::default() };
        for (id, rule) in grammar.rules.entries() {
            items.first.push(items.next.next_id());
            for next in rule.rhs.iter().copied().map(Some).chain([None]) {
                items.next.push(next);
                items.rule.push(id);
            }
        }
        items
    }

    pub fn count(&self) -> usize {
        self.next.len()
    }

    /// The item with the dot before everything.
    #[inline(always)]
    pub fn first(&self, rule: RuleId) -> Item {
        self.first[rule]
    }

    /// The symbol after the dot.
    #[inline(always)]
    pub fn next(&self, item: Item) -> Option<Symbol> {
        self.next[item]
    }

    #[inline(always)]
    pub fn rule(&self, item: Item) -> RuleId {
        self.rule[item]
    }

    /// The number of symbols before the dot.
    pub fn dot(&self, item: Item) -> usize {
        item.index() - self.first(self.rule(item)).index()
    }

    /// The symbols after the dot.
    pub fn rest<'a>(&self, grammar: &'a Grammar, item: Item) -> &'a [Symbol] {
        &grammar.rules[self.rule(item)].rhs[self.dot(item)..]
    }

    /// The item with the dot after everything.
    pub fn last(&self, grammar: &Grammar, rule: RuleId) -> Item {
        Item::new(self.first(rule).index() + grammar.rules[rule].rhs.len())
    }

    /// `lhs: a • b`
    pub fn text(&self, grammar: &Grammar, item: Item) -> String {
        let rule = &grammar.rules[self.rule(item)];
        let mut words: Vec<&str> = rule.rhs.iter().map(|&symbol| grammar.name(symbol)).collect();
        words.insert(self.dot(item), "•");
        format!("{}: {}", grammar.nonterminals[rule.lhs].name, words.join(" "))
    }
}

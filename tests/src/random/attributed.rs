//! Random attribute grammars. Each alternative begins with a letter of its own, so every method can parse them.

use super::{LETTERS, Random};

/// An attribute of the left side (0) or of a child (from 1). The first [`KINDS`] are inherited, and the others synthesized.
pub type Slot = (usize, usize);

pub const KINDS: usize = 2;

#[derive(Clone, Debug)]
pub struct Rule {
    pub lhs: usize,
    pub letter: char,
    pub children: Vec<usize>,
    /// Each target, with what it reads.
    pub equations: Vec<(Slot, Vec<Slot>)>,
}

/// Rule 0 is that of the start symbol, which inherits nothing; no other rule uses that symbol.
#[derive(Clone, Debug)]
pub struct AttributeGrammar {
    pub rules: Vec<Rule>,
    pub has_inherited: bool,
}

/// The value of an equation, given a number of its own and its inputs.
pub fn mix(salt: u64, inputs: &[u64]) -> u64 {
    inputs.iter().fold(salt, |all, input| (all ^ input).wrapping_mul(0x100_0000_01b3).rotate_left(9))
}

pub fn salt(rule: usize, equation: usize) -> u64 {
    (rule * 100 + equation) as u64
}

impl AttributeGrammar {
    /// By turns there are no inherited attributes, they look only left, they cross, or they look anywhere.
    pub fn new(seed: u64) -> Self {
        let (random, style) = (&mut Random::new(seed), seed % 6);
        let count = 1 + random.below(2);
        let mut shapes: Vec<(usize, char, Vec<usize>)> = vec![(0, 'a', (1..=count).collect())];
        for lhs in 1..=count {
            for (alternative, &letter) in LETTERS.iter().enumerate().take(2 + random.below(2)) {
                let len = if alternative == 0 { 0 } else { random.below(3) };
                shapes.push((lhs, letter, (0..len).map(|_| 1 + random.below(count)).collect()));
            }
        }
        let rule = |(lhs, letter, children): (usize, char, Vec<usize>)| {
            let exists =
                |&(occurrence, attribute): &Slot| attribute >= KINDS || (style > 0 && (occurrence > 0 || lhs > 0));
            let slots: Vec<Slot> = (0..=children.len())
                .flat_map(|occurrence| (0..2 * KINDS).map(move |attribute| (occurrence, attribute)))
                .filter(exists)
                .collect();
            let is_defined = |&(occurrence, attribute): &Slot| (occurrence == 0) == (attribute >= KINDS);
            let equations = slots.iter().copied().filter(is_defined).map(|target| {
                let is_allowed = |slot: &Slot| {
                    if is_defined(slot) {
                        style == 5 && *slot < target
                    } else if style == 4 {
                        // A child's attributes feed each other crosswise, and each rule passes on one kind only.
                        let kind = letter as usize % KINDS;
                        match target {
                            (0, attribute) => attribute == KINDS + kind && slot.1 % KINDS == kind,
                            (child, attribute) => *slot == (child, 2 * KINDS - 1 - attribute),
                        }
                    } else {
                        style != 1 || target.0 == 0 || slot.0 < target.0
                    }
                };
                let percent_read = [50, 50, 33, 33, 85, 33][style as usize];
                let inputs = slots.iter().copied().filter(|slot| is_allowed(slot) && random.below(100) < percent_read);
                (target, inputs.collect())
            });
            Rule { lhs, letter, equations: equations.collect(), children }
        };
        Self { rules: shapes.into_iter().map(rule).collect(), has_inherited: style > 0 }
    }

    /// Each equation counts itself in `runs`.
    pub fn text(&self) -> String {
        let others: String = (1..=self.rules[0].children.len()).map(|index| format!(" n{index}")).collect();
        let mut text =
            "%{ use sarsen_tests::random::attributed::mix; %}\n%param runs: &mut usize\n%skip \" \"\n".to_owned();
        for kind in 0..KINDS {
            text.extend(self.has_inherited.then(|| format!("%inh <u64> a{kind} for{others}\n")));
            text += &format!("%syn <u64> a{} for n0{others}\n", kind + KINDS);
        }
        let name = |&(occurrence, attribute): &Slot| {
            if occurrence == 0 { format!("$$.a{attribute}") } else { format!("${}.a{attribute}", occurrence + 1) }
        };
        let rules = self.rules.iter().enumerate().map(|(index, rule)| {
            let equations = rule.equations.iter().enumerate().map(|(number, (target, inputs))| {
                let inputs: Vec<String> = inputs.iter().map(name).collect();
                format!(
                    "    {} = {{ *runs += 1; mix({}, &[{}]) }};\n",
                    name(target),
                    salt(index, number),
                    inputs.join(", ")
                )
            });
            let children: String = rule.children.iter().map(|child| format!(" n{child}")).collect();
            format!("n{} : '{}'{children} {{\n{}}} ;\n", rule.lhs, rule.letter, equations.collect::<String>())
        });
        text + "%%\n" + &rules.collect::<String>()
    }
}

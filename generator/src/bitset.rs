//! Sets of dense indices, a bit for each.

use crate::index::Id;
use std::fmt;
use std::marker::PhantomData;

/// A set of indices below a bound that is fixed when the set is made.
/// Sets that are combined must have the same bound.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IdSet<I> {
    words: Box<[u64]>,
    index: PhantomData<I>,
}

impl<I: Id> IdSet<I> {
    pub fn new(bound: usize) -> Self {
        Self { words: vec![0; bound.div_ceil(64)].into(), index: PhantomData }
    }

    pub fn of(bound: usize, members: impl IntoIterator<Item = I>) -> Self {
        let mut set = Self::new(bound);
        for member in members {
            set.insert(member);
        }
        set
    }

    #[inline(always)]
    pub fn contains(&self, id: I) -> bool {
        self.words[id.index() / 64] >> (id.index() % 64) & 1 == 1
    }

    /// Returns whether `id` is new.
    #[inline(always)]
    pub fn insert(&mut self, id: I) -> bool {
        let is_new = !self.contains(id);
        self.words[id.index() / 64] |= 1 << (id.index() % 64);
        is_new
    }

    pub fn remove(&mut self, id: I) {
        self.words[id.index() / 64] &= !(1 << (id.index() % 64));
    }

    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    /// Returns whether the set grew.
    pub fn union_with(&mut self, other: &Self) -> bool {
        // A plain loop: iterator adaptors cost ten times as much in an unoptimised build script.
        let (mine, theirs): (&mut [u64], &[u64]) = (&mut self.words, &other.words);
        let (mut added, mut at) = (0, 0);
        while at < mine.len() {
            added |= theirs[at] & !mine[at];
            mine[at] |= theirs[at];
            at += 1;
        }
        added != 0
    }

    pub fn intersect_with(&mut self, other: &Self) {
        self.words.iter_mut().zip(&other.words).for_each(|(mine, theirs)| *mine &= theirs);
    }

    pub fn subtract(&mut self, other: &Self) {
        self.words.iter_mut().zip(&other.words).for_each(|(mine, theirs)| *mine &= !theirs);
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.words.iter().zip(&other.words).any(|(mine, theirs)| mine & theirs != 0)
    }

    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The members in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = I> + '_ {
        let (mut next_word, mut word): (usize, u64) = (0, 0);
        std::iter::from_fn(move || {
            while word == 0 {
                word = *self.words.get(next_word)?;
                next_word += 1;
            }
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some(I::new((next_word - 1) * 64 + bit))
        })
    }
}

impl<I: Id + fmt::Debug> fmt::Debug for IdSet<I> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}

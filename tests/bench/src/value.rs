//! What the actions compute: a checksum, which costs next to nothing, or a tree.

pub trait Value: Sized {
    fn leaf(payload: u32) -> Self;
    fn un(tag: u32, a: Self) -> Self;
    fn bin(tag: u32, a: Self, b: Self) -> Self;
    /// For checksums it is associative, and `leaf(0)` changes nothing.
    fn join(a: Self, b: Self) -> Self;
}

#[inline(always)]
pub fn leaf<V: Value>(payload: u32) -> V {
    V::leaf(payload)
}

#[inline(always)]
pub fn un<V: Value>(tag: u32, a: V) -> V {
    V::un(tag, a)
}

#[inline(always)]
pub fn bin<V: Value>(tag: u32, a: V, b: V) -> V {
    V::bin(tag, a, b)
}

#[inline(always)]
pub fn join<V: Value>(a: V, b: V) -> V {
    V::join(a, b)
}

impl Value for u64 {
    #[inline(always)]
    fn leaf(payload: u32) -> Self {
        payload.into()
    }

    #[inline(always)]
    fn un(tag: u32, a: Self) -> Self {
        a.wrapping_mul(5).wrapping_add(tag.into())
    }

    #[inline(always)]
    fn bin(tag: u32, a: Self, b: Self) -> Self {
        a.wrapping_mul(3).wrapping_add(b ^ Self::from(tag))
    }

    #[inline(always)]
    fn join(a: Self, b: Self) -> Self {
        a.wrapping_add(b)
    }
}

pub enum Tree {
    Leaf(u32),
    Unary(u32, Box<Tree>),
    Binary(u32, Box<[Tree; 2]>),
    List(Vec<Tree>),
}

impl Value for Tree {
    #[inline]
    fn leaf(payload: u32) -> Self {
        Self::Leaf(payload)
    }

    #[inline]
    fn un(tag: u32, a: Self) -> Self {
        Self::Unary(tag, Box::new(a))
    }

    #[inline]
    fn bin(tag: u32, a: Self, b: Self) -> Self {
        Self::Binary(tag, Box::new([a, b]))
    }

    #[inline]
    fn join(a: Self, b: Self) -> Self {
        let Self::List(mut list) = a else { return Self::List(vec![a, b]) };
        list.push(b);
        Self::List(list)
    }
}

impl Tree {
    pub fn checksum(&self) -> u64 {
        match self {
            Self::Leaf(payload) => leaf(*payload),
            Self::Unary(tag, a) => un(*tag, a.checksum()),
            Self::Binary(tag, pair) => bin(*tag, pair[0].checksum(), pair[1].checksum()),
            Self::List(list) => list.iter().map(Self::checksum).fold(0, join),
        }
    }
}

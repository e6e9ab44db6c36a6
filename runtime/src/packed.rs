//! Tables as the generator packs them into byte strings. Nothing is decoded ahead of use.
//!
//! In generated code these are constants, so the choice of layout and width is made by the compiler.

/// Little-endian numbers of one, two or four bytes.
#[derive(Clone, Copy)]
pub struct Cells {
    pub width: u8,
    pub bytes: &'static [u8],
}

impl Cells {
    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> usize {
        match self.width {
            1 => usize::from(self.bytes[index]),
            2 => usize::from(u16::from_le_bytes(self.bytes.as_chunks::<2>().0[index])),
            _ => u32::from_le_bytes(self.bytes.as_chunks::<4>().0[index]) as usize,
        }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.bytes.len() / usize::from(self.width)
    }

    /// Read as lists: cell `index` and the next say where list `index` starts and ends among the cells.
    #[inline(always)]
    pub(crate) fn list(&self, index: usize) -> impl Iterator<Item = usize> + '_ {
        let range = if self.bytes.is_empty() { 0..0 } else { self.get(index)..self.get(index + 1) };
        range.map(|at| self.get(at))
    }
}

#[derive(Clone, Copy)]
pub enum Matrix {
    Dense {
        stride: usize,
        cells: Cells,
    },
    /// Rows are slid over each other. A cell belongs to a row if `checks` has its column there;
    /// otherwise the row's default applies (Tarjan and Yao 1979, "Storing a sparse table").
    Displaced {
        bases: Cells,
        defaults: Cells,
        checks: Cells,
        cells: Cells,
    },
}

impl Matrix {
    #[inline(always)]
    pub(crate) fn get(&self, row: usize, column: usize) -> usize {
        match self {
            Self::Dense { stride, cells } => cells.get(row * stride + column),
            Self::Displaced { bases, defaults, checks, cells } => {
                let at = bases.get(row) + column;
                if checks.get(at) == column { cells.get(at) } else { defaults.get(row) }
            }
        }
    }
}

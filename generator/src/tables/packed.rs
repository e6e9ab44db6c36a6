//! Packs numbers into byte strings, which compile far faster than arrays of integers.
//!
//! A small matrix is stored whole, which is quickest to read. In a large one, equal rows are shared and
//! the others are slid over each other, the fullest first, until their cells fall into gaps (Tarjan and
//! Yao 1979). No two distinct rows start at the same place, so a cell's column tells whose it is.

use std::collections::HashMap;

/// The most cells of a matrix that is stored whole.
pub const DENSE_CELLS: usize = 1 << 17;
/// How far before the last row the search for the next one starts.
const LOOK_BACK: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cells {
    pub width: u8,
    pub bytes: Vec<u8>,
}

impl Cells {
    pub fn new(values: &[usize]) -> Self {
        let width = match values.iter().max() {
            None | Some(..=0xff) => 1,
            Some(..=0xffff) => 2,
            Some(_) => 4,
        };
        let mut bytes = vec![0; values.len() * width];
        let mut at = 0;
        while at < bytes.len() {
            bytes[at] = (values[at / width] >> (at % width * 8)) as u8;
            at += 1;
        }
        Self { width: width as u8, bytes }
    }

    pub fn of(values: impl IntoIterator<Item = usize>) -> Self {
        Self::new(&Vec::from_iter(values))
    }

    /// The offset of each list and of the end, then the members. Nothing at all if there are none.
    pub fn lists(lists: &[Vec<usize>]) -> Self {
        let ends = lists.iter().scan(lists.len() + 1, |end, list| {
            *end += list.len();
            Some(*end)
        });
        let cells = [lists.len() + 1].into_iter().chain(ends).chain(lists.iter().flatten().copied());
        if lists.iter().all(Vec::is_empty) { Self::new(&[]) } else { Self::of(cells) }
    }
}

/// A row with `default` in every column that `cells` does not name. Columns ascend.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub default: usize,
    pub cells: Vec<(u32, u32)>,
}

impl Row {
    /// A row whose unnamed cells are never read, so that its commonest value can be the default.
    pub fn with_any_default(mut cells: Vec<(u32, u32)>) -> Self {
        let mut values: Vec<u32> = cells.iter().map(|&(_, value)| value).collect();
        values.sort_unstable();
        let default = values.chunk_by(PartialEq::eq).max_by_key(|run| run.len()).map_or(0, |run| run[0]);
        cells.retain(|&(_, value)| value != default);
        Self { default: default as usize, cells }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Matrix {
    Dense { stride: usize, cells: Cells },
    Displaced { bases: Cells, defaults: Cells, checks: Cells, cells: Cells },
}

impl Matrix {
    pub fn new(rows: &[Row], columns: usize) -> Self {
        if rows.len() * columns > DENSE_CELLS {
            return displace(rows, columns);
        }
        // A shift is quicker than a multiplication, as long as the table stays small.
        let padded = columns.next_power_of_two();
        let stride = if rows.len() * padded <= 1 << 14 { padded } else { columns };
        let mut cells: Vec<usize> = Vec::with_capacity(rows.len() * stride);
        for row in rows {
            let start = cells.len();
            cells.resize(start + stride, row.default);
            row.cells.iter().for_each(|&(column, value)| cells[start + column as usize] = value as usize);
        }
        Self::Dense { stride, cells: Cells::new(&cells) }
    }
}

fn displace(rows: &[Row], columns: usize) -> Matrix {
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(rows[index].cells.len()));
    let mut comb = Comb { columns, checks: Vec::new(), cells: Vec::new(), is_base: Vec::new(), resume: 0 };
    let mut bases = vec![0; rows.len()];
    let mut placed: HashMap<u64, Vec<usize>> = HashMap::new();
    let mut previous_len = usize::MAX;
    for index in order {
        let cells = &rows[index].cells;
        let twins = placed.entry(fingerprint(cells)).or_default();
        if let Some(&twin) = twins.iter().find(|&&twin| rows[twin].cells == *cells) {
            bases[index] = bases[twin];
            continue;
        }
        // Much shorter rows may fit the gaps that longer ones had to pass.
        if cells.len() <= previous_len / 2 {
            (comb.resume, previous_len) = (0, cells.len().max(1));
        }
        twins.push(index);
        bases[index] = comb.place(cells);
    }
    let len = bases.iter().max().map_or(0, |base| base + columns);
    let defaults = Cells::of(rows.iter().map(|row| row.default));
    Matrix::Displaced {
        bases: Cells::new(&bases),
        defaults,
        checks: Cells::new(&comb.checks[..len]),
        cells: Cells::new(&comb.cells[..len]),
    }
}

fn fingerprint(cells: &[(u32, u32)]) -> u64 {
    let (mut hash, mut at): (u64, usize) = (0, 0);
    while at < cells.len() {
        hash = (hash.rotate_left(7) ^ ((cells[at].0 as u64) << 32 | cells[at].1 as u64))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        at += 1;
    }
    hash
}

struct Comb {
    columns: usize,
    /// `columns` where the cell is free.
    checks: Vec<usize>,
    cells: Vec<usize>,
    is_base: Vec<bool>,
    /// Where the search starts. It only moves on, so that all rows of one size take linear time.
    resume: usize,
}

impl Comb {
    fn place(&mut self, row: &[(u32, u32)]) -> usize {
        let mut base = self.resume;
        loop {
            if self.checks.len() < base + self.columns {
                let len = (base + self.columns) * 2;
                self.checks.resize(len, self.columns);
                self.cells.resize(len, 0);
                self.is_base.resize(len, false);
            }
            let (checks, mut at): (&[usize], usize) = (&self.checks, 0);
            while at < row.len() && checks[base + row[at].0 as usize] == self.columns {
                at += 1;
            }
            if at == row.len() && !self.is_base[base] {
                break;
            }
            base += 1;
        }
        self.resume = self.resume.max(base.saturating_sub(LOOK_BACK));
        self.is_base[base] = true;
        for &(column, value) in row {
            (self.checks[base + column as usize], self.cells[base + column as usize]) =
                (column as usize, value as usize);
        }
        base
    }
}

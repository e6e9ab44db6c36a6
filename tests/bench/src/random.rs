//! Seeded random numbers (xorshift64*), so that every run has the same inputs.

pub struct Random(u64);

impl Random {
    pub fn new() -> Self {
        Self(0x5a25_e4f1_9d37_c601)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 >> 12;
        self.0 ^= self.0 << 25;
        self.0 ^= self.0 >> 27;
        (self.0.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 33) as usize % bound
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn payload(&mut self) -> u32 {
        self.below(1000) as u32
    }
}

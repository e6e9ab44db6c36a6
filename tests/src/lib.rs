//! Whole languages written with Sarsen, and what the tests compare it with.

pub mod c;
pub mod json;
pub mod lua;
pub mod oracle;
pub mod random;

//! The simplest possible ways to answer what Sarsen answers. They share no code with it.

pub mod attributes;
pub mod chart;
pub mod earley;
pub mod lr1;

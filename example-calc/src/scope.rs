//! The variables and functions that an expression can use.

use std::collections::HashMap;
use std::f64::consts;

#[derive(Clone)]
pub struct Scope {
    variables: HashMap<String, f64>,
}

impl Scope {
    pub fn new() -> Self {
        Self { variables: HashMap::from([("pi".to_owned(), consts::PI), ("e".to_owned(), consts::E)]) }
    }

    pub fn assign(&mut self, name: &str, value: f64) -> f64 {
        self.variables.insert(name.to_owned(), value);
        value
    }

    pub fn variable(&self, name: &str) -> Result<f64, String> {
        self.variables.get(name).copied().ok_or_else(|| format!("unknown variable `{name}`"))
    }

    pub fn call(&self, name: &str, arguments: &[f64]) -> Result<f64, String> {
        let unary = |function: fn(f64) -> f64| match arguments {
            &[only] => Ok(function(only)),
            _ => Err(format!("`{name}` takes one argument, not {}", arguments.len())),
        };
        let fold = |function: fn(f64, f64) -> f64| {
            arguments.iter().copied().reduce(function).ok_or_else(|| format!("`{name}` needs an argument"))
        };
        match name {
            "abs" => unary(f64::abs),
            "sqrt" => unary(f64::sqrt),
            "exp" => unary(f64::exp),
            "ln" => unary(f64::ln),
            "sin" => unary(f64::sin),
            "cos" => unary(f64::cos),
            "tan" => unary(f64::tan),
            "min" => fold(f64::min),
            "max" => fold(f64::max),
            _ => Err(format!("unknown function `{name}`")),
        }
    }
}

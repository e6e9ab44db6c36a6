//! The Rust that the user wrote: its generics, its blocks as functions, and their place in the output.

mod binding;
mod functions;
mod generics;
mod mirror;

pub use functions::{Argument, Call, Functions};
pub use generics::Generics;
pub(super) use mirror::mirror;

use crate::syntax::code::{Piece, rust_pieces};

/// `text` for a module `levels` below the one that the user has in mind, so that `super` means the same.
pub fn deepen(text: &str, levels: usize) -> String {
    if !text.contains("super") {
        return text.to_owned();
    }
    let pieces: Vec<Piece<'_>> = rust_pieces(text).collect();
    let (mut deepened, mut copied) = (String::new(), 0);
    // For each open brace, whether it is that of a module of the user's own.
    let mut braces: Vec<bool> = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let before = |distance: usize| index.checked_sub(distance).map(|index| &pieces[index]);
        if piece.is('{') {
            braces.push(before(2).is_some_and(|word| word.is_word("mod")));
        } else if piece.is('}') {
            braces.pop();
        } else if piece.is_word("super") && !text[..piece.range.start].ends_with("::") {
            let climbs = pieces[index..].chunks(3).take_while(|step| step[0].is_word("super")).count();
            if climbs > braces.iter().filter(|&&is_module| is_module).count() {
                let is_visibility =
                    before(1).is_some_and(|open| open.is('(')) && before(2).is_some_and(|word| word.is_word("pub"));
                deepened += &text[copied..piece.range.start];
                deepened += &format!("{}{}", if is_visibility { "in " } else { "" }, "super::".repeat(levels));
                copied = piece.range.start;
            }
        }
    }
    deepened + &text[copied..]
}

/// `name` as an identifier, if it can be one.
pub fn identifier(name: &str) -> Option<String> {
    [name.to_owned(), format!("r#{name}")]
        .into_iter()
        .find(|spelling| name != "gen" && syn::parse_str::<syn::Ident>(spelling).is_ok() || spelling == "r#gen")
}

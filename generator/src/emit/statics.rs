//! Writes tables as constants. Their bytes go into statics of their own, as text that is never parsed here.

use super::number;
use crate::grammar::{Grammar, TokenId};
use crate::index::Id;
use crate::tables::packed::{Cells, Matrix};
use crate::tables::vocabulary::Vocabulary;
use crate::tables::{glr, ll, lr};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

/// The compiler sees into a literal wherever it is used, and can so fold the steps of a small parser.
const INLINE_BYTES: usize = 2048;
const LINE_BYTES: usize = 112;

#[derive(Default)]
pub struct Statics {
    pub text: String,
    count: usize,
}

fn kind(token: TokenId) -> TokenStream {
    let kind = number(token.index());
    quote!(__rt::Kind(#kind))
}

fn optional(value: Option<TokenStream>) -> TokenStream {
    value.map_or(quote!(__rt::None), |value| quote!(__rt::Some(#value)))
}

impl Statics {
    pub fn cells(&mut self, cells: &Cells) -> TokenStream {
        let width = number(cells.width.into());
        if cells.bytes.len() <= INLINE_BYTES {
            let bytes = Literal::byte_string(&cells.bytes);
            return quote!(__rt::Cells { width: #width, bytes: #bytes });
        }
        let name = format_ident!("__BYTES_{}", self.count);
        self.count += 1;
        self.text += &format!("static {name}: [u8; {}] = *b\"\\\n{}\";\n", cells.bytes.len(), escaped(&cells.bytes));
        quote!(__rt::Cells { width: #width, bytes: &#name })
    }

    fn matrix(&mut self, matrix: &Matrix) -> TokenStream {
        match matrix {
            Matrix::Dense { stride, cells } => {
                let (stride, cells) = (number(*stride), self.cells(cells));
                quote!(__rt::Matrix::Dense { stride: #stride, cells: #cells })
            }
            Matrix::Displaced { bases, defaults, checks, cells } => {
                let fields =
                    self.fields([("bases", bases), ("defaults", defaults), ("checks", checks), ("cells", cells)]);
                quote!(__rt::Matrix::Displaced { #fields })
            }
        }
    }

    pub fn fields<const N: usize>(&mut self, fields: [(&str, &Cells); N]) -> TokenStream {
        let field = |(name, cells): (&str, &Cells)| {
            let (name, cells) = (super::ident(name), self.cells(cells));
            quote!(#name: #cells,)
        };
        fields.into_iter().map(field).collect()
    }

    fn tokens(&mut self, tokens: &[TokenId]) -> TokenStream {
        self.cells(&Cells::of(tokens.iter().map(|token| token.index())))
    }

    pub fn vocabulary(&mut self, vocabulary: &Vocabulary, grammar: &Grammar) -> TokenStream {
        let names = &vocabulary.names;
        let insertable = self.tokens(if grammar.settings.recover.is_some() { &vocabulary.insertable } else { &[] });
        let phrases = vocabulary.phrases.iter().map(|phrase| {
            let (name, first) = (&phrase.name, self.tokens(&phrase.first));
            quote!(__rt::Phrase { name: #name, first: #first })
        });
        let brackets = vocabulary.brackets.iter().map(|bracket| {
            let (symbol, surplus, closer) = (
                number(bracket.symbol),
                Literal::isize_unsuffixed(bracket.surplus),
                optional(bracket.closer.map(kind)),
            );
            quote!(__rt::Bracket { symbol: #symbol, surplus: #surplus, closer: #closer })
        });
        let messages = vocabulary.messages.iter().map(|message| {
            let (situation, token, text) =
                (number(message.situation.0), optional(message.token.map(kind)), &message.text);
            quote!(__rt::Message { situation: #situation, token: #token, text: #text })
        });
        let substitutions = vocabulary.substitutions.iter().map(|substitution| {
            optional(substitution.map(|substitution| {
                let remainder = substitution
                    .remainder
                    .map(|(len, rest)| (number(len), kind(rest)))
                    .map(|(len, rest)| quote!((#len, #rest)));
                let (replacement, remainder) = (kind(substitution.replacement), optional(remainder));
                quote!(__rt::Substitution { replacement: #replacement, remainder: #remainder })
            }))
        });
        quote! {
            const __VOCABULARY: &__rt::Vocabulary = &__rt::Vocabulary {
                names: &[#(#names),*],
                phrases: &[#(#phrases),*],
                brackets: &[#(#brackets),*],
                messages: &[#(#messages),*],
                substitutions: &[#(#substitutions),*],
                insertable: #insertable,
            };
        }
    }

    pub fn lr(&mut self, tables: &lr::Tables) -> TokenStream {
        let lr::Tables { steps, symbols, situations, phrases, tracks_spans, has_empty_rules, has_error_rules, .. } =
            tables;
        let (actions, gotos) = (self.matrix(&tables.actions), self.matrix(&tables.gotos));
        let (rows, first_valued_row) = (number(tables.rows), number(tables.first_valued_row));
        let fields =
            self.fields([("steps", steps), ("symbols", symbols), ("situations", situations), ("phrases", phrases)]);
        quote! {
            const __TABLES: &__rt::lr::Tables = &__rt::lr::Tables {
                vocabulary: __VOCABULARY,
                actions: #actions,
                gotos: #gotos,
                rows: #rows,
                first_valued_row: #first_valued_row,
                #fields
                tracks_spans: #tracks_spans,
                has_empty_rules: #has_empty_rules,
                has_error_rules: #has_error_rules,
            };
        }
    }

    pub fn ll(&mut self, tables: &ll::Tables) -> TokenStream {
        let ll::Tables { program, steps, phrases, tracks_spans, .. } = tables;
        let (predictions, fields) = (
            self.matrix(&tables.predictions),
            self.fields([("program", program), ("steps", steps), ("phrases", phrases)]),
        );
        quote! {
            const __TABLES: &__rt::ll::Tables =
                &__rt::ll::Tables { vocabulary: __VOCABULARY, predictions: #predictions, #fields tracks_spans: #tracks_spans };
        }
    }

    pub fn glr(&mut self, tables: &glr::Tables) -> TokenStream {
        let glr::Tables { choices, states, rows, rules, names, .. } = tables;
        let (actions, gotos, context) =
            (self.matrix(&tables.actions), self.matrix(&tables.gotos), number(tables.context));
        let fields = self.fields([("choices", choices), ("states", states), ("rows", rows), ("rules", rules)]);
        quote! {
            ::sarsen_runtime::__needs_glr!();
            const __GLR_TABLES: &__rt::glr::Tables =
                &__rt::glr::Tables { lr: __TABLES, actions: #actions, gotos: #gotos, #fields context: #context, names: &[#(#names),*] };

            #[derive(Clone, Copy)]
            struct __GlrHandle;

            impl ::core::ops::Deref for __GlrHandle {
                type Target = __rt::glr::Tables;

                #[inline(always)]
                fn deref(&self) -> &__rt::glr::Tables { __GLR_TABLES }
            }
        }
    }
}

/// The inside of a byte string, in lines that each end in a backslash.
fn escaped(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    // Indexing a buffer is several times quicker than pushing to it in an unoptimised build script.
    let mut buffer = vec![0; bytes.len() * 5 + 8];
    let (text, mut len, mut line_start, mut at): (&mut [u8], usize, usize, usize) = (&mut buffer, 0, 0, 0);
    while at < bytes.len() {
        let byte = bytes[at];
        if len - line_start >= LINE_BYTES {
            (text[len], text[len + 1], line_start) = (b'\\', b'\n', len + 2);
            len += 2;
        }
        (text[len], text[len + 1]) = (b'\\', b'0');
        if byte == 0 {
            len += 2;
        } else if byte > b'"' && byte <= b'~' && byte != b'\\' {
            text[len] = byte;
            len += 1;
        } else {
            (text[len + 1], text[len + 2], text[len + 3]) =
                (b'x', DIGITS[(byte >> 4) as usize], DIGITS[(byte & 15) as usize]);
            len += 4;
        }
        at += 1;
    }
    String::from_utf8_lossy(&buffer[..len]).into_owned()
}

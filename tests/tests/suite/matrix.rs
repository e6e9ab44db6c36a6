//! The same rules and inputs through every algorithm, back end and kind of lexer.

use crate::compile;
use sarsen::pipeline::{Compilation, Options, Purpose};
use sarsen_runtime::{Error, Span};

const CASES: [(&str, &str); 7] = [
    ("7 .", "14"),
    ("( 1 , ( 2 ) , 3 ) .", "[2 [4 6..11] 6 0..17]"),
    ("", "UnexpectedEnd 0..0 None: expected an item, found end of input"),
    ("( 1 2", "UnexpectedToken 4..5 Some(0..1): expected `)` or `,`, found a number"),
    ("( ( 1 ) ,", "UnexpectedEnd 9..9 Some(0..1): expected an item, found end of input"),
    ("1 . .", "UnexpectedToken 4..5 None: expected end of input, found `.`"),
    ("( 200 ) .", "Action 2..5 None: too large"),
];

fn words(text: &str) -> impl Iterator<Item = (Result<u8, char>, Span)> + Clone {
    text.split_whitespace().map(move |word| {
        let start = word.as_ptr() as usize - text.as_ptr() as usize;
        (word.parse().map_err(|_| word.parse().unwrap()), Span::new(start, start + word.len()))
    })
}

fn check(name: &str, parse: impl Fn(&str) -> Result<String, Error>) {
    for (input, expected) in CASES {
        let describe =
            |error: Error| format!("{:?} {:?} {:?}: {}", error.kind(), error.span(), error.opened(), error.message());
        assert_eq!(parse(input).unwrap_or_else(describe), expected, "{name} on {input:?}");
    }
}

macro_rules! matrix {
    ($($method:ident)*) => {$(
        mod $method {
            use super::{check, words};
            sarsen_runtime::include_parser!(mod text, concat!("text_", stringify!($method)));
            sarsen_runtime::include_parser!(mod own, concat!("own_", stringify!($method)));
            sarsen_runtime::include_parser!(mod generated, concat!("generated_", stringify!($method)));

            #[test]
            fn every_kind_of_lexer_gives_the_same() {
                let token = |word: Result<u8, char>| word.map_or_else(|sign| generated::Token::from_name(&format!("\"{sign}\"")).unwrap(), generated::Token::NUMBER);
                check("text", |input| text::parse_whole(input));
                check("own", |input| own::parse_whole(words(input)));
                check("generated", |input| generated::parse_whole(words(input).map(|(word, span)| (token(word), span))));
            }
        }
    )*};
}

matrix!(lr0_table lr0_code slr_table slr_code lalr_table lalr_code ielr_table ielr_code canonical_table canonical_code ll1_table ll1_code glr_table);

#[test]
fn the_manuals_table_says_what_is_refused() {
    let features = [
        ("`error` rules", "", "| error 'c'"),
        ("`%recover`", "%recover", ""),
        ("`%push-parser`", "%push-parser", ""),
        ("`%message`", "%message \"no\" : 'a' 'a'", ""),
        ("`%fallback`, `%split`", "%fallback 'a' 'z'", ""),
        ("`%reclassify`", "%reclassify 'z' as 'a' { true }", ""),
        ("`%prec`", "%left 'a'", "| 'c' %prec 'a'"),
        ("`%dprec`, `%merge`", "", "| 'c' %dprec 1"),
        ("mid-rule actions that use earlier symbols", "", "| 'c' { drop(@1) } 'c'"),
        ("attributes", "%syn <()> unit for t", "| t ; t : 'c' { $$.unit = (); }"),
    ];
    let methods = [("lalr", "table"), ("lalr", "code"), ("ll1", "table"), ("ll1", "code"), ("glr", "table")];
    let is_refused = |text: &str| {
        let mut compilation = Compilation::of_text("test.y", text, &Options::new(Purpose::Generate));
        let (is_refused, found) = (compilation.emit("test.rs").is_none(), compilation.diagnostics.sorted());
        assert_eq!(
            is_refused,
            found.iter().any(|found| found.code.0 == "unsupported" && !found.remarks.is_empty()),
            "{text}"
        );
        is_refused
    };
    for (feature, declaration, alternative) in features {
        let cells = methods.map(|(algorithm, backend)| {
            let text = format!(
                "%algorithm {algorithm} %backend {backend} %skip \" \"\n{declaration}\n%%\ns : 'a' 'b' {alternative} ;"
            );
            if is_refused(&text) { "no" } else { "yes" }
        });
        let row = format!("| {feature} | {} |", cells.join(" | "));
        assert!(include_str!("../../../docs/algorithms.md").contains(&row), "the manual lacks {row}");
    }
    assert!(is_refused("%algorithm glr %backend code %% s : 'a' ;"));
    assert!(compile("%% s : s | 'a' ;", "glr").diagnostics.has_errors());
}

//! JSON, Lua and C. The runs on other people's files are in `src/bin/outside`.

use sarsen_tests::c::ast::{Declaration, External, StatementKind};
use sarsen_tests::lua::ast::{self, ExpressionKind, Number};
use sarsen_tests::{c, json, lua};

#[test]
fn json_has_the_values_that_serde_json_reads() {
    let metadata = std::process::Command::new(env!("CARGO"))
        .args(["metadata", "--format-version=1", "--no-deps", "--offline"])
        .output()
        .unwrap();
    let metadata = String::from_utf8(metadata.stdout).unwrap();
    for text in [r#" {"a": [1, -2.5e-3, true, null, {}], "\u00e9\ud83d\ude00\n": "\"\\\/", "a": []} "#, "0", &metadata]
    {
        assert!(json::parse(text).unwrap().equals(&serde_json::from_str(text).unwrap()), "{text}");
    }
    for text in ["01", "[1,]", "{\"a\"}", "\"\\ud800\"", "\"\t\"", "1.", "+1", "nul", "[] []"] {
        assert!(json::parse(text).is_err(), "{text}");
    }
}

const LUA: &str = r#"
local a <const>, b = 0x.8p1, 0xffffffffffffffff --[==[ ]] ]==] -- comment
function m.n:o(p, ...) return -2 ^ -p .. [=[
]]x]=] .. "\65\x41\u{e9}\z
    !" end
for i = 1, #b, 2 do goto next ::next:: end
for k, v in pairs { 1; x = 2, [3] = 4, } do if k then break elseif v then else end end
repeat f "s" :g {} .h [1] = nil until not a
a = b
(c)()
"#;

#[test]
fn lua_has_a_typed_tree_with_spans() {
    let block = lua::parse(LUA).unwrap();
    assert_eq!(block.statements.len(), 6);
    assert_eq!(&LUA[block.statements[5].span.range()], "a = b\n(c)()");
    let ast::StatementKind::Local(names, values) = &block.statements[0].kind else { panic!() };
    assert_eq!(names[0].1.as_ref().unwrap().0.text, "const");
    assert_eq!(
        [&values[0].kind, &values[1].kind],
        [&ExpressionKind::Number(Number::Float(1.0)), &ExpressionKind::Number(Number::Integer(-1))]
    );
    let ast::StatementKind::Function { function, .. } = &block.statements[1].kind else { panic!() };
    let ExpressionKind::Binary(_, outer) = &function.body.result.as_ref().unwrap()[0].kind else { panic!() };
    let ExpressionKind::Binary(_, inner) = &outer[1].kind else { panic!() };
    assert_eq!(&LUA[outer[0].span.range()], "-2 ^ -p");
    assert_eq!(
        [&inner[0].kind, &inner[1].kind],
        [&ExpressionKind::String(b"]]x".into()), &ExpressionKind::String("AAé!".into())]
    );
    for text in ["a", "(a) = 1", "f() = 1", "x = 3x", "x = '\\q'", "x = [==[ ]=]", "return 1 x = 2", "--[[", "x = 1..2"]
    {
        assert!(lua::parse(text).is_err(), "{text}");
    }
}

#[test]
fn both_back_ends_agree_on_lua_and_on_every_prefix_of_it() {
    for text in
        (0..=LUA.len()).filter_map(|len| LUA.get(..len)).flat_map(|prefix| [prefix.to_owned(), format!("{prefix} )")])
    {
        assert_eq!(lua::parse_with_code(&text), lua::parse(&text), "{text}");
    }
}

/// For each statement in the body of the last function, whether it is a declaration.
fn declares(text: &str) -> Vec<bool> {
    let unit = c::parse(text, &[]).unwrap_or_else(|error| panic!("{}", error.render(text)));
    let Some(External::Function(function)) = unit.last() else { panic!() };
    let StatementKind::Compound(items) = &function.body.kind else { panic!() };
    items.iter().map(|item| matches!(item.kind, StatementKind::Declaration(Declaration::Names { .. }))).collect()
}

#[test]
fn c_typedef_names_follow_their_scopes() {
    assert_eq!(
        declares("typedef int T; void f(void) { T * x; T (y); { int T; T * x; } T * z; int T; T * x; }"),
        [true, true, false, true, true, false]
    );
    assert_eq!(declares("typedef int T; void f(T T) { T * x; }"), [false]);
    assert_eq!(
        declares("typedef int T; void g(int T); int h(int (T), T t); void f() { T * x; enum { T }; T * x; }"),
        [true, true, false]
    );
    assert_eq!(
        declares(
            "typedef int T; void f() { for (int T = 0; T < 1; T++) T * x; T * y; T: goto T; struct T { T T; } s; s.T = (T) 1; }"
        ),
        [false, true, false, true, false]
    );
    assert_eq!(declares("typedef int T; void (*f(int T))(int a) { T * a; }"), [false]);
}

#[test]
fn c_has_all_of_c11() {
    let text = r#"
        _Static_assert(sizeof(int) >= 2, "a" "b");
        static _Thread_local _Alignas(8) _Atomic(long) counts<:4:> = { [1] = 2, 3, };
        struct s { unsigned a : 3, : 0; union { int b; float c; }; char d[]; };
        int old(a, b) int a; char *b; { return a, *b; }
        _Noreturn void f(int n, double m[static const n][*], ...) {
            int (*p)[2] = &(int[2]){ .a.b[0] = 1 }, q = _Generic(n, int: 'x', default: L'y');
            do switch (n) case 1: default: if (n) if (q) n <<= _Alignof(int); else break; while (n-- ? 0x1p-2 : (char) -n);
        }"#;
    assert_eq!(declares(text), [true, false]);
    assert_eq!(c::parse("int f() { int int_; return int_ int_; }", &[]).unwrap_err().span().range(), 32..36);
}

use sarsen::{Backend, Build};

fn main() -> anyhow::Result<()> {
    Build::new("../grammars/languages/lua.y").name("lua_lalr_code").backend(Backend::Code).run()?;
    let grammars = ["languages/lua.y", "features/lexing.y", "features/error_rules.y"];
    grammars.into_iter().try_for_each(|grammar| sarsen::build(format!("../grammars/{grammar}")))
}

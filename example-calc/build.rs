fn main() -> anyhow::Result<()> {
    sarsen::build("src/calc.y")
}

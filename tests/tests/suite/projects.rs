//! Crates that use Sarsen from `build.rs`, built by cargo itself.

use sarsen_cli::rewrite::{Changes, rewrite};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const SUM: &str = r#"%token <u32> N r"[0-9]+"
%skip " "
%%
sum -> u32 : N | a=sum "+" b=N { a + b } ;
"#;
const MAIN: &str =
    r#"sarsen_runtime::include_parser!(mod sum); fn main() { print!("{:?}", sum::parse_sum("1 + 2")); }"#;

struct Project(PathBuf);

struct Output {
    is_success: bool,
    printed: String,
    log: String,
}

impl Project {
    /// All projects share one target folder, so the generator is compiled once.
    fn new(name: &str, build: &str) -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
        let project = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join("projects").join(name));
        _ = fs::remove_dir_all(&project.0);
        let manifest = format!(
            "package = {{ name = '{name}', edition = '2024' }}\nprofile.dev.debug = false\n\
             dependencies.sarsen-runtime.path = '{0}/runtime'\nbuild-dependencies.sarsen.path = '{0}/generator'\n[workspace]\n",
            root.display()
        );
        project
            .write("Cargo.toml", &manifest)
            .write("Cargo.lock", &fs::read_to_string(root.join("Cargo.lock")).unwrap());
        project.write("build.rs", &format!("fn main() -> Result<(), impl std::fmt::Debug> {{ {build} }}"));
        project
    }

    fn of_sum(name: &str, grammar: &str) -> Self {
        let project = Self::new(name, r#"sarsen::build("src/sum.y")"#);
        project.write("src/sum.y", grammar).write("src/main.rs", MAIN);
        project
    }

    fn write(&self, path: &str, text: &str) -> &Self {
        fs::create_dir_all(self.0.join(path).parent().unwrap()).unwrap();
        fs::write(self.0.join(path), text).unwrap();
        self
    }

    fn cargo(&self, arguments: &str) -> Output {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments.split(' ')).args(["--offline", "--color=never"]).current_dir(&self.0);
        let output = command.env("CARGO_TARGET_DIR", self.0.with_file_name("target")).output().unwrap();
        let [printed, log] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Output { is_success: output.status.success(), printed, log: log.replace('\\', "/") }
    }

    fn succeeds(&self, arguments: &str) -> Output {
        let output = self.cargo(arguments);
        assert!(output.is_success, "{}", output.log);
        output
    }

    fn fails_with(&self, parts: &[&str]) -> String {
        let output = self.cargo("check");
        assert!(!output.is_success && parts.iter().all(|part| output.log.contains(part)), "{}", output.log);
        output.log
    }

    /// The main file of the parser of `src/sum.y`.
    fn generated(&self) -> PathBuf {
        let messages = self.succeeds("build --message-format=json").printed;
        let messages = messages.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
        let last = messages.filter_map(|message| Some(message["out_dir"].as_str()?.to_owned())).next_back();
        Path::new(&last.unwrap()).join("src/sum.y.rs")
    }
}

#[test]
fn the_script_reruns_for_its_grammars_alone_and_leaves_equal_output_untouched() {
    let project = Project::of_sum("reruns", &format!("%include \"part.y\"\n{SUM}"));
    project.write("src/part.y", "%skip \"\\t\"\n");
    let has_rerun = || project.succeeds("build -v").log.lines().any(|line| line.ends_with("build-script-build`"));
    assert!(has_rerun());
    let (generated, modified) = (project.generated(), |path: &Path| path.metadata().unwrap().modified().unwrap());
    let written = modified(&generated);

    project.write("src/main.rs", &format!("{MAIN}\n")).write("notes.txt", "");
    assert!(!has_rerun());
    project.write("src/part.y", "%skip \"\\t\"\n");
    assert!(has_rerun());
    assert_eq!(modified(&generated), written);

    let before = fs::read(&generated).unwrap();
    project.write("src/part.y", "%skip (\n");
    for _ in 0..2 {
        project.fails_with(&["src/part.y:1:7"]);
    }
    assert_eq!(fs::read(&generated).unwrap(), before);
    project.write("src/part.y", "");
    assert_eq!(project.succeeds("run").printed, "Ok(3)");
}

#[test]
fn a_conflict_fails_the_build_and_warnings_go_through_cargo() {
    let project = Project::of_sum("conflicts", &SUM.replace("b=N", "b=sum"));
    let log = project.fails_with(&["error[conflict]", "src/sum.y:4:", "%left \"+\""]);
    let report = PathBuf::from(log.split_once("is explained in ").unwrap().1.lines().next().unwrap());
    assert!(fs::read_to_string(&report).unwrap().contains("ambiguous"));

    project.write("src/sum.y", &format!("%token UNUSED \"?\"\n{SUM}"));
    let log = project.succeeds("check").log;
    assert!(log.contains("sarsen[unused-token]") && !report.exists(), "{log}");
}

#[test]
fn the_compiler_names_the_grammars_lines_and_lints_the_actions_alone() {
    let project = Project::of_sum("lines", &SUM.replace("a + b", "a + c + b"));
    project.fails_with(&["cannot find value `c`", "sum.y.rs:4:38"]);
    project.write("src/sum.y", &SUM.replace("a + b", "let idle = 1; a + b"));
    project.write("src/main.rs", &format!("#![deny(warnings)]\n{MAIN}"));
    project.fails_with(&["unused variable: `idle`", "sum.y.rs:4:38", "1 previous error"]);
}

#[test]
fn two_grammars_with_one_name_stay_apart() {
    let project = Project::new("twins", r#"sarsen::build("src/a/sum.y")?; sarsen::build("src/b/sum.y")"#);
    project.write("src/a/sum.y", SUM).write("src/b/sum.y", &SUM.replace("a + b", "a * b")).write("src/main.rs", MAIN);
    project.fails_with(&["two grammars are called `sum`"]);
    project.write(
        "src/main.rs",
        r#"sarsen_runtime::include_parser!(mod a, "src/a/sum.y"); sarsen_runtime::include_parser!(mod b, "src/b/sum.y");
        fn main() { print!("{:?}", [a::parse_sum("2 + 3"), b::parse_sum("2 + 3")]); }"#,
    );
    assert_eq!(project.succeeds("run").printed, "[Ok(5), Ok(6)]");
}

#[test]
fn a_parser_needs_no_std_and_is_documented() {
    let build = r#"sarsen::build("src/sum.y")?; sarsen::Build::new("src/sum.y").name("code").backend(sarsen::Backend::Code).run()"#;
    let project = Project::new("bare", build);
    // A second panic handler is an error, so this compiles only if nothing links `std`.
    let library = "//! Sums.\n#![no_std]\n#![deny(warnings, missing_docs)]\n\
        sarsen_runtime::include_parser!(pub mod sum);\nsarsen_runtime::include_parser!(pub mod code);\n\
        #[panic_handler] fn halt(_: &core::panic::PanicInfo<'_>) -> ! { loop {} }";
    project.write("src/sum.y", &SUM.replace("%%\n", "%%\n/// Adds them up.\n")).write("src/lib.rs", library);
    project.succeeds("check");
    project.succeeds("doc --no-deps");
    let page = fs::read_to_string(project.0.with_file_name("target/doc/bare/sum/fn.parse_sum.html")).unwrap();
    assert!(page.contains("Adds them up."));
}

#[test]
fn output_of_another_version_is_one_clear_error() {
    let project = Project::of_sum("versions", SUM);
    let generated = fs::read_to_string(project.generated()).unwrap();
    project.write("src/old.rs", &generated.replacen(env!("CARGO_PKG_VERSION"), "0.0.1", 1));
    project
        .write("src/main.rs", "mod old; fn main() {}")
        .fails_with(&["generated by sarsen 0.0.1", "1 previous error"]);
}

#[test]
fn a_rewritten_grammar_builds_top_down_and_keeps_its_values() {
    let grammar = r#"%token <i64> N r"[0-9]+" %skip " " %%
        sum -> i64 : N | a=sum "-" b=N { a - b } | sum "-" "(" sum ")" { $1 - $4 } | N "!" { (1..=$1).product() } ;"#;
    let changes = Changes { removes_left_recursion: true, factors: true };
    let rewritten = rewrite(&crate::compile(grammar, "ll1"), changes).unwrap();
    let main = r#"print!("{:?}", ["10 - 4 - 3", "3! - (4 - 3) - 1"].map(sum::parse_sum));"#;
    let project = Project::of_sum("rewritten", &rewritten.text);
    project.write(
        "src/main.rs",
        &format!("#![deny(warnings)] sarsen_runtime::include_parser!(mod sum); fn main() {{ {main} }}"),
    );
    assert_eq!(project.succeeds("run").printed, "[Ok(3), Ok(4)]");
}

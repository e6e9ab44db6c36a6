//! Tests of the `sarsen` command, as a user runs it.

mod files;
mod golden;
mod limits;
mod manual;
mod tools;

use std::io::Write;
use std::process::{Command, Stdio};

/// A folder in which the command runs.
struct Desk(tempfile::TempDir);

struct Output {
    status: i32,
    printed: String,
    remarks: String,
}

impl Desk {
    /// The grammar is `g.y`.
    fn with(grammar: impl AsRef<[u8]>) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("g.y", grammar);
        desk
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Option<String> {
        std::fs::read_to_string(self.0.path().join(name)).ok()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sarsen"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Output {
        self.run_on(arguments, "")
    }

    fn run_on(&self, arguments: &str, input: &str) -> Output {
        let mut child = self.command(arguments).spawn().unwrap();
        // The command may end without reading.
        _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let [printed, remarks] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Output { status: output.status.code().unwrap(), printed, remarks }
    }
}

impl Output {
    #[track_caller]
    fn fails(&self, status: i32, part: &str) {
        assert!(self.status == status && self.remarks.contains(part), "{}: {}", self.status, self.remarks);
    }

    #[track_caller]
    fn text(self) -> String {
        assert_eq!(self.status, 0, "{}", self.remarks);
        self.printed
    }
}

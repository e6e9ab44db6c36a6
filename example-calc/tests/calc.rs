use std::io::Write;
use std::process::{Command, Stdio};

fn calc(arguments: &[&str], input: &str) -> (Option<i32>, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_example-calc"));
    let mut child =
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn evaluates_its_argument() {
    let cases = [
        ("1 + 2 * 3", "7"),
        ("10 - 4 - 3", "3"),
        ("2 ^ 3 ^ 2", "512"),
        ("-2 ^ 2", "-4"),
        ("2 ^ -1", "0.5"),
        ("(1 + 2) / 4", "0.75"),
        ("max(1, sqrt(9), cos(pi))", "3"),
    ];
    for (input, value) in cases {
        assert_eq!(calc(&[input], ""), (Some(0), format!("{value}\n"), String::new()), "{input}");
    }
}

#[test]
fn points_at_a_bad_expression() {
    let expected = "\
error: expected an expression, found `*`
 --> line 1, column 5
1 | 1 + * 3
  |     ^
  = to go on: insert a number
";
    assert_eq!(calc(&["1 + * 3"], ""), (Some(1), String::new(), expected.to_owned()));
    let (status, _, errors) = calc(&["1 + nope"], "");
    assert_eq!(status, Some(1));
    assert!(errors.contains("unknown variable `nope`") && errors.contains("    ^^^^"), "{errors}");
}

#[test]
fn continues_lines_and_keeps_variables() {
    assert_eq!(calc(&[], "x = (1 +\n\n 2)\n\nx * 2\n"), (Some(0), "3\n6\n".to_owned(), String::new()));
}

#[test]
fn reports_every_error_of_a_line_and_assigns_nothing() {
    let (status, values, errors) = calc(&[], "x = 1\nx = 1 + * 2 + 3 + 4 $ + 5\nx\n(1 +");
    assert_eq!((status, values.as_str()), (Some(1), "1\n1\n"));
    assert_eq!(errors.matches("error:").count(), 3, "{errors}");
    assert!(errors.contains("this `(` is still open"), "{errors}");
}

//! Runs the examples of the README and the manual: in a `console` block, each `$` line must print what follows it.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{root, run};

#[test]
fn console_examples_print_what_the_manual_says() {
    let pages = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let folder = Path::new(env!("CARGO_BIN_EXE_telesum")).parent().unwrap();
    let search_path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for page in pages.chain([root().join("README.md")]).filter(|path| path.extension().is_some_and(|e| e == "md")) {
        let text = fs::read_to_string(&page).unwrap();
        let blocks = text.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, wanted) = example.split_once('\n').unwrap_or((example, ""));
            let script = format!("exec 2>&1; {}", command.replace("cargo run -q --release --", "telesum"));
            let got = run(Command::new("sh").args(["-c", &script]).env("PATH", &search_path).current_dir(root()), b"");
            assert_eq!(got.stdout.trim_end(), wanted.trim_end(), "{}: {command}", page.display());
            count += 1;
        }
    }
    assert!(count > 0);
}

//! What the command says about itself: help, completions and its version.

use crate::run::run;

#[test]
fn the_version_is_the_package_version() {
    assert_eq!(run("", "--version").stdout, format!("selvedge {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn every_command_has_an_example_whose_options_exist() {
    let overview = run("", "--help").stdout;
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help").collect();
    assert_eq!(commands.len(), 15);
    for command in commands {
        let help = run("", &format!("help {command}")).stdout;
        let (options, examples) = help.split_once("Examples:").unwrap();
        assert!(examples.contains(&format!("selvedge {command} ")), "{help}");
        for word in examples.split([' ', '=', '\n']).filter(|word| word.starts_with("--")) {
            assert!(options.contains(word), "{command} has no {word}");
        }
    }
}

#[test]
fn completions_know_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = run("", &format!("completions {shell}")).stdout;
        assert!(script.contains("degeneracies") && script.contains("tolerance"), "{shell}");
    }
}

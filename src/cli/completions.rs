//! Completion scripts. `clap_complete` takes a program's first word for either a command or an operand, while
//! ours may be both, so two of its scripts are amended.

use clap::CommandFactory;
use clap_complete::Shell;

use super::args::Arguments;

/// Without this, `lariat ma` could only become `lariat man`, and never `lariat main.rs`.
const BASH_FILES: &str = r#"
_lariat_or_file() {
    _lariat "$@"
    if [[ $COMP_CWORD == 1 && $2 != -* ]]; then
        local name
        while IFS= read -r name; do COMPREPLY+=("$name"); done < <(compgen -f -- "$2")
        compopt -o filenames 2>/dev/null
    fi
}
"#;

pub fn script(shell: Shell) -> String {
    let mut program = Arguments::command();
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program, "lariat", &mut script);
    let script = String::from_utf8_lossy(&script);
    match shell {
        Shell::Bash => {
            script.replace("complete -F _lariat ", "complete -F _lariat_or_file ") + BASH_FILES
        }
        Shell::Zsh => with_commands_first(&script, &program),
        _ => script.into_owned(),
    }
}

/// The zsh script looks for a command in the second word, after a file.
fn with_commands_first(script: &str, program: &clap::Command) -> String {
    let commands: Vec<&str> = program
        .get_subcommands()
        .map(clap::Command::get_name)
        .collect();
    let other_words = format!(
        "case $line[1] in\n            (^({})) _files && ret=0 ;;",
        commands.join("|")
    );
    let kept: String = script
        .split_inclusive('\n')
        .filter(|line| !line.starts_with("'::targets"))
        .collect();
    kept.replace(":: :_lariat_commands", ":: :{_lariat_commands; _files}")
        .replace("case $line[2] in", &other_words)
        .replace("$line[2]", "$line[1]")
}

//! `burgers completions`: the script that lets a shell complete commands, flags and their values.
//!
//! The generator is given a copy of the program whose flags list their words. The real flags list
//! none, since they also take other spellings, lists, parameters and files.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;

use super::CommandError;
use super::report::Report;
use crate::exact::Method;
use crate::io::data::{Flag, Placement};
use crate::scenario::assets::PRESETS;
use crate::scenario::{BoundaryKind, Key, MapOf, Norm, View};
use crate::scheme::{self, Refinement};
use crate::study::tables::TABLES;
use crate::support::progress::Progress;

pub(super) const NAME: &str = "completions";

/// A flag's name, and the words that it takes.
type FlagWords = (&'static str, Vec<&'static str>);

pub(super) fn command() -> Command {
    let shell = Arg::new("shell").value_name("SHELL").required(true).help("The shell that you use");
    Command::new(NAME)
        .about("Print the script that lets a shell complete commands, flags and ids")
        .after_help("Example:\n  burgers completions bash > burgers.bash")
        .arg(shell.value_parser(value_parser!(Shell)))
}

pub(super) fn execute(matches: &ArgMatches, progress: &Progress) -> Result<(), CommandError> {
    let script = matches.get_one::<Shell>("shell").map(|&shell| script(shell)).unwrap_or_default();
    Report::new(matches, progress)?.finish(Vec::new(), |out| out.write_all(script.as_bytes()))
}

fn scheme_ids() -> Vec<&'static str> {
    scheme::shipped().map(|scheme| scheme.id.as_str()).collect()
}

fn choices() -> Vec<FlagWords> {
    let with_text = scheme::shipped().filter(|scheme| scheme.text.is_some());
    vec![
        (Key::Problem.id(), PRESETS.iter().map(|preset| preset.id).collect()),
        (Key::Scheme.id(), scheme_ids()),
        (Key::Boundary.id(), BoundaryKind::ALL.map(BoundaryKind::id).into()),
        (Key::Method.id(), Method::ALL.map(Method::id).into()),
        (Key::View.id(), View::ALL.map(View::id).into()),
        (Key::Map.id(), MapOf::ALL.map(MapOf::id).into()),
        (Key::Hold.id(), Refinement::ALL.map(Refinement::id).into()),
        (Key::Norm.id(), Norm::ALL.map(Norm::id).into()),
        (Flag::Grid.id(), Placement::ALL.map(Placement::id).into()),
        ("text", with_text.map(|scheme| scheme.id.as_str()).collect()),
        // The arguments of `tables`, which follow no flag.
        ("id", TABLES.iter().map(|table| table.id).collect()),
    ]
}

fn with_choices(command: Command, choices: &[FlagWords]) -> Command {
    let offer = |arg: Arg| match choices.iter().find(|(name, _)| arg.get_id() == name) {
        Some((_, words)) => arg.value_parser(PossibleValuesParser::new(words.iter().copied())),
        None => arg,
    };
    command.mut_args(offer).mut_subcommands(|command| with_choices(command, choices))
}

/// The generator offers either words or files for a flag, but `--scheme` takes both. For PowerShell
/// and Elvish it offers no words at all. So each shell's script is amended.
fn script(shell: Shell) -> String {
    let choices = choices();
    let mut program = with_choices(super::program(), &choices);
    // The generator panics if its output is closed, so it writes to memory.
    let mut bytes = Vec::new();
    clap_complete::generate(shell, &mut program, "burgers", &mut bytes);
    let script = String::from_utf8_lossy(&bytes).into_owned();
    match shell {
        Shell::Bash => amended_for_bash(&script),
        Shell::Zsh => amended_for_zsh(&script),
        Shell::Fish => amended_for_fish(&script, &program),
        Shell::PowerShell => amended_for_powershell(&script, &choices),
        Shell::Elvish => amended_for_elvish(&script, &choices),
        _ => script,
    }
}

fn amended_for_bash(script: &str) -> String {
    let ids = scheme_ids().join(" ");
    let only_ids = format!(r#"COMPREPLY=($(compgen -W "{ids}" -- "${{cur}}"))"#);
    let function = format!(
        r#"
# Completes the last of a list of schemes, as an id or a file.
_burgers_schemes() {{
    local last=${{1##*,}} word
    while IFS= read -r word; do
        COMPREPLY+=("${{1%"$last"}}$word")
    done < <(compgen -W "{ids}" -- "$last"; compgen -d -- "$last"; compgen -f -X '!*.scheme' -- "$last")
    compopt -o filenames 2>/dev/null
}}
"#
    );
    script.replace(&only_ids, r#"_burgers_schemes "${cur}""#) + &function
}

/// The generator also expects FILE and then a command, but the first word is one or the other. So a
/// command is looked for there, and a file that is already there is passed over.
fn amended_for_zsh(script: &str) -> String {
    const START: &str = "    local context ";
    const SKIP_FILE: &str = "    if (( CURRENT > 2 )) && [[ $words[2] == [^-]*.* ]]; then words[2]=(); (( CURRENT-- )); fi\n";
    let ids = scheme_ids().join(" ");
    let ids_and_files = format!(r#":{{compset -P "*,"; compadd {ids}; _files -g "*.scheme"}}'"#);
    let mut lines: Vec<_> = script.split_inclusive('\n').collect();
    if let Some(file) = lines.iter().position(|line| line.starts_with("'::file ")) {
        lines.remove(file);
    }
    lines
        .concat()
        .replacen(START, &format!("{SKIP_FILE}{START}"), 1)
        .replace("$line[2]", "$line[1]")
        .replace(r#"":: :_burgers_commands""#, r#"":: :{_burgers_commands; _files}""#)
        .replace(&format!(":({ids})'"), &ids_and_files)
}

/// The generator finds the command with `argparse`, which takes `--t-start` and `--t-end` for two
/// uses of `-t` and fails. A command is always the first word, so that search is replaced.
fn amended_for_fish(script: &str, program: &Command) -> String {
    let commands: Vec<_> = program.get_subcommands().map(Command::get_name).collect();
    let commands = commands.join(" ");
    format!(
        r#"{script}complete -c burgers -l scheme -r --force-files

function __fish_burgers_needs_command
    set -l words (commandline -opc)
    contains -- "$words[2]" {commands}; or return 0
    echo $words[2]
    return 1
end
"#
    )
}

fn amended_for_powershell(script: &str, choices: &[FlagWords]) -> String {
    const START: &str = "param($wordToComplete, $commandAst, $cursorPosition)\n";
    let table: String = choices
        .iter()
        .map(|(name, words)| format!("        '--{name}' = '{}'\n", words.join("', '")))
        .collect();
    let values = format!(
        r#"{START}
    $flag = $commandAst.CommandElements.Where{{ $_.Extent.EndOffset -lt $cursorPosition }}[-1].Extent.Text
    $words = @{{
{table}    }}[$flag]
    if ($words) {{
        $words -like "$wordToComplete*"
        if ($flag -eq '--scheme') {{
            [CompletionCompleters]::CompleteFilename("$wordToComplete*.scheme")
        }}
        return
    }}
"#
    );
    script.replacen(START, &values, 1)
}

fn amended_for_elvish(script: &str, choices: &[FlagWords]) -> String {
    let table: String = choices
        .iter()
        .map(|(name, words)| format!("        &--{name}=[{}]\n", words.join(" ")))
        .collect();
    format!(
        r"{script}
var burgers-flags = $edit:completion:arg-completer[burgers]
set edit:completion:arg-completer[burgers] = {{|@words|
    var choices = [
{table}    ]
    if (has-key $choices $words[-2]) {{ all $choices[$words[-2]] }} else {{ $burgers-flags $@words }}
    if (eq $words[-2] --scheme) {{ edit:complete-filename $words[-1] }}
}}
"
    )
}

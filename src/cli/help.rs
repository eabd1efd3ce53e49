//! `--help`, grouped by who uses each command, with an example for each. Man pages come from
//! the same source.

use std::path::Path;

use anyhow::Result;
use clap_complete::Shell;

/// Each group's commands, by way of an example that starts with the command's name.
const GROUPS: &[(&str, &[&str])] = &[
    (
        "Most people need only these",
        &[
            "demo --headless --kits 500",
            "start --config station.toml",
            "init my-station",
            "probe /dev/ttyUSB0 --baud 4800 --framing 7E2",
            "check --config station.toml",
            "status --json",
            "log --from yesterday --to yesterday",
            "trace H17",
            "export --format xlsx --out kits.xlsx",
            "match recipe.toml sizes.csv --mode discrete",
            "plan recipe.toml --gauge-error 0.0005 --html plan.html",
        ],
    ),
    (
        "On a shift (the terminal has these too)",
        &[
            "enter bore 150.012 --serial H17",
            "import sizes.xlsx",
            "scan H17 --part housing",
            "trigger bore",
            "confirm 7",
            "kit-now",
            "order 4711 --count 200",
            "lot housing L5",
            "label 41",
            "return 41 --reason \"too tight\"",
            "undo",
            "remeasure A07",
            "remove A07 --reason dropped",
            "discard",
            "block B12",
            "unblock B12",
            "close-batch",
            "check-rack --present A01",
            "drain",
            "empty-rack --yes",
            "changeover bearing.toml --park",
            "master bore",
            "temperature bore 23.5",
            "bin +2 500 --lot L17",
            "sign-in \"night shift\"",
        ],
    ),
    (
        "More for the supervisor",
        &[
            "stats --from today",
            "strike 1041 --reason \"dirt on the anvil\"",
            "gauge-study recipe.toml repeats.csv --reference 150.020",
            "report --from 06:00 --to 14:00 --out early-shift.html",
            "serve --listen 127.0.0.1:8080",
        ],
    ),
    (
        "More for the engineer",
        &[
            "chain gearbox.toml --design equal-grade --solve spacer",
            "estimate recipe.toml sizes.csv",
            "shims shims.toml --products 500",
            "fitting fitting.toml",
        ],
    ),
    (
        "More for the installer",
        &[
            "run --config station.toml",
            "ui --config station.toml",
            "ports",
            "doctor",
            "backup --out monday.db",
            "restore monday.db",
            "lights --each 1000",
            "republish 4100",
        ],
    ),
];

const FOOTER: &str = "`kitstation COMMAND --help` has each command's options and an example.\n\
                      Exit status: 0 done, 1 refused or failed, 2 wrong usage.";

/// Lists the commands by group, and gives each its example.
pub fn grouped(mut program: clap::Command) -> clap::Command {
    let style = *program.get_styles().get_header();
    let mut listing = String::new();
    for (group, examples) in GROUPS {
        listing += &format!("{style}{group}:{style:#}\n");
        for example in *examples {
            let name = example.split(' ').next().unwrap_or_default();
            listing += &format!(
                "  {name:<12} {}\n",
                about(&program, name).unwrap_or_default()
            );
            let example = format!("{style}Example:{style:#}\n  kitstation {example}");
            program = program.mut_subcommand(name, |command| command.after_help(example));
        }
        listing += "\n";
    }
    program.help_template(format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n\
         {listing}{style}Options:{style:#}\n{{options}}\n\n{FOOTER}\n"
    ))
}

fn about(program: &clap::Command, name: &str) -> Option<String> {
    let command = program.find_subcommand(name)?;
    Some(command.get_about()?.to_string())
}

pub fn write_manuals(program: clap::Command, folder: &Path) -> Result<()> {
    for shell in [Shell::Bash, Shell::Fish, Shell::Zsh] {
        clap_complete::generate_to(shell, &mut program.clone(), "kitstation", folder)?;
    }
    clap_mangen::generate_to(program, folder)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::command_line;

    /// Splits as a shell does.
    fn words(example: &str) -> Vec<&str> {
        let mut words = vec!["kitstation"];
        let mut is_quoted = false;
        for stretch in example.split('"') {
            if is_quoted {
                words.push(stretch);
            } else {
                words.extend(stretch.split_whitespace());
            }
            is_quoted = !is_quoted;
        }
        words
    }

    #[test]
    fn every_command_is_in_a_group_and_is_explained() {
        for command in command_line().get_subcommands() {
            if command.is_hide_set() {
                continue;
            }
            let name = command.get_name();
            assert!(command.get_after_help().is_some(), "{name}");
            assert!(command.get_about().is_some(), "{name}");
            for argument in command.get_arguments() {
                assert!(
                    argument.get_help().is_some(),
                    "{name} {}",
                    argument.get_id()
                );
            }
        }
    }

    #[test]
    fn every_example_parses() {
        for (_, examples) in GROUPS {
            for example in *examples {
                command_line().try_get_matches_from(words(example)).unwrap();
            }
        }
    }
}

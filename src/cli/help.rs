//! `--help`, grouped by who uses each command, with an example for each. Man pages come from the same source.

use std::path::Path;

use anyhow::Result;
use clap::CommandFactory;

use super::Cli;

/// Each group's commands, by way of an example that starts with the command's name.
const GROUPS: &[(&str, &[&str])] = &[
    ("Try it", &["demo --headless --kits 500"]),
    (
        "Operator",
        &[
            "ui --config station.toml",
            "status --json",
            "enter bore 150.012 --serial H17",
            "import sizes.xlsx",
            "scan H17 --part housing",
            "trigger bore",
            "confirm 7",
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
            "changeover bearing.toml",
            "master bore",
            "temperature bore 23.5",
            "sign-in \"night shift\"",
        ],
    ),
    (
        "Supervisor",
        &[
            "log --from yesterday --to yesterday",
            "trace H17",
            "stats --from today",
            "strike 1041 --reason \"dirt on the anvil\"",
            "gauge-study recipe.toml repeats.csv --reference 150.020",
            "export --format xlsx --out kits.xlsx",
            "report --from 06:00 --to 14:00 --out early-shift.html",
            "serve --listen 127.0.0.1:8080",
        ],
    ),
    (
        "Engineer",
        &[
            "match recipe.toml sizes.csv --mode discrete",
            "chain gearbox.toml --design equal-grade --solve spacer",
            "estimate recipe.toml sizes.csv",
            "plan recipe.toml --gauge-error 0.0005 --html plan.html",
            "shims shims.toml --products 500",
            "fitting fitting.toml",
        ],
    ),
    (
        "Installer",
        &[
            "init my-station",
            "check --config station.toml",
            "ports",
            "probe /dev/ttyUSB0 --baud 4800 --framing 7E2",
            "run --config station.toml",
            "doctor",
            "backup --out monday.db",
            "restore monday.db",
        ],
    ),
];

pub fn command() -> clap::Command {
    let mut command = Cli::command();
    let mut listing = String::new();
    let heading = *command.get_styles().get_header();
    for (group, examples) in GROUPS {
        listing += &format!("{heading}{group}:{heading:#}\n");
        for example in *examples {
            let name = example.split(' ').next().unwrap_or_default();
            let about = command
                .find_subcommand(name)
                .and_then(clap::Command::get_about)
                .map(ToString::to_string);
            listing += &format!("  {name:<12} {}\n", about.unwrap_or_default());
            command = command.mut_subcommand(name, |own| {
                own.after_help(format!(
                    "{heading}Example:{heading:#}\n  kitstation {example}"
                ))
            });
        }
        listing += "\n";
    }
    let tail = "`kitstation COMMAND --help` has each command's options and an example.\nExit status: 0 done, 1 refused or failed, 2 wrong usage.";
    command.help_template(format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{listing}{heading}Options:{heading:#}\n{{options}}\n\n{tail}\n"
    ))
}

pub fn write_manuals(folder: &Path) -> Result<()> {
    use clap_complete::Shell::{Bash, Fish, Zsh};
    for shell in [Bash, Fish, Zsh] {
        clap_complete::generate_to(shell, &mut command(), "kitstation", folder)?;
    }
    Ok(clap_mangen::generate_to(command(), folder)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_is_in_a_group_and_its_example_parses() {
        for own in command().get_subcommands().filter(|own| !own.is_hide_set()) {
            assert!(
                own.get_after_help().is_some() && own.get_about().is_some(),
                "{}",
                own.get_name()
            );
            assert!(
                own.get_arguments()
                    .all(|argument| argument.get_help().is_some()),
                "{}",
                own.get_name()
            );
        }
        for example in GROUPS.iter().flat_map(|(_, examples)| *examples) {
            let words = example.split('"').enumerate().flat_map(|(index, part)| {
                if index % 2 == 1 {
                    vec![part]
                } else {
                    part.split_whitespace().collect()
                }
            });
            command()
                .try_get_matches_from(["kitstation"].into_iter().chain(words))
                .unwrap();
        }
    }
}

//! What other systems and their programs need of the window.

use std::fs;

use super::User;
use crate::app::exports::Export;
use crate::app::message::Message;

#[test]
fn a_name_with_a_number_in_it_gets_its_extension() {
    let mut user = User::with("times = [0.3]");
    user.send(Message::Export(Export::Csv));
    user.give_path("sine_nu0.01");
    assert!(fs::read(user.path("sine_nu0.01.csv")).unwrap().starts_with(b"scheme,"));
}

#[test]
fn only_the_window_marks_a_csv_that_is_not_ascii() {
    let toml = "scheme = ['müller']\nscheme_text.'müller' = 'u[j,n+1] = u[j,n]'\ntimes = [0.1]";
    let mut user = User::with(toml);
    user.send(Message::Export(Export::Csv));
    let from_window = fs::read_to_string(user.give_path("window.csv")).unwrap();

    let [scenario, path] = ["mine.toml", "command.csv"].map(|name| user.path(name));
    fs::write(&scenario, toml).unwrap();
    let [scenario, written] = [&scenario, &path].map(|path| path.to_str().unwrap());
    crate::cli::execute(["burgers", "run", scenario, "-q", "--csv", written]);
    let from_command = fs::read_to_string(path).unwrap();
    assert!(from_command.starts_with("scheme,") && from_command.contains("\nmüller,"));
    assert_eq!(from_window, format!("\u{feff}{from_command}"));
}

#[test]
fn a_command_too_long_for_a_shell_names_a_saved_scenario() {
    let points: Vec<_> =
        (0..=1000).map(|j| [f64::from(j) / 1e3, f64::from(j % 7) / 70.0]).collect();
    let mut user = User::with(&format!("samples = {points:?}\ntimes = [0.01]"));
    user.send(Message::Export(Export::Csv));
    let from_window = fs::read(user.give_path("window.csv")).unwrap();

    user.send(Message::CopyCommand);
    assert!(user.sees("too long for a shell"));
    let (saved, context) = (user.path("my samples.toml"), user.harness.ctx.clone());
    let app = user.harness.state_mut();
    app.update(Message::Path(Some(saved.clone())), &context);
    while app.files.is_busy() {
        app.receive(&context);
    }
    let line = format!("burgers run \"{}\"", saved.display());
    assert_eq!(
        context.output(|output| output.commands.clone()),
        [egui::OutputCommand::CopyText(line)]
    );
    let path = user.path("command.csv");
    let [saved, written] = [&saved, &path].map(|path| path.to_str().unwrap());
    crate::cli::execute(["burgers", "run", saved, "-q", "--csv", written]);
    assert_eq!(fs::read(path).unwrap(), from_window);
}

#[test]
fn the_window_draws_what_a_system_font_has() {
    let user = User::new();
    let font = egui::FontId::proportional(13.0);
    for c in ['波', 'か', '한'] {
        let width = || {
            user.harness.ctx.fonts_mut(|fonts| {
                fonts.layout_no_wrap(c.into(), font.clone(), egui::Color32::WHITE).size().x
            })
        };
        match crate::io::SystemFont::having(c).and_then(|font| font.width(c)) {
            Some(ems) => assert!((width() - 13.0 * ems).abs() <= 1.0, "{c} is {} wide", width()),
            None => assert!(std::env::var_os("BURGERS_TEST_FONTS").is_none(), "no font has {c}"),
        }
    }
}

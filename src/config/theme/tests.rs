//! The built-in themes, and the user's own.

use super::*;

fn load_own(name: &str, text: &str) -> (Theme, Vec<String>) {
    let dir = tempfile::tempdir().unwrap();
    std::fs::create_dir(dir.path().join("themes")).unwrap();
    std::fs::write(dir.path().join(format!("themes/{name}.toml")), text).unwrap();
    let (theme, problems) = Theme::load(name, Some(dir.path()));
    (
        theme,
        problems
            .iter()
            .map(|problem| format!("{:?} {}", problem.line, problem.cause))
            .collect(),
    )
}

fn style_of(theme: &Theme, scopes: &[&str]) -> Style {
    (1..=scopes.len()).fold(Style::default(), |style, depth| {
        theme.refine(style, &scopes[..depth])
    })
}

#[test]
fn built_in_themes_are_free_of_mistakes_and_style_the_same_parts() {
    let dark = Theme::standard("dark");
    for (name, text) in BUILT_IN {
        let mut problems = Vec::new();
        let theme = ThemeFile::parse(Path::new(name), text, &mut problems);
        assert_eq!(problems, []);
        for part in dark.ui.keys() {
            let family = part.split('.').next().unwrap();
            assert!(
                theme.ui.contains_key(part) || theme.ui.contains_key(family),
                "{name} lacks {part}"
            );
        }
    }
}

#[test]
fn the_selection_and_matches_stay_distinct_at_every_depth() {
    for (name, _) in BUILT_IN {
        for depth in [
            ColorDepth::None,
            ColorDepth::Ansi16,
            ColorDepth::Ansi256,
            ColorDepth::True,
        ] {
            let theme = Theme::standard(name).fitted(depth);
            let looks = ["text", "selection", "match", "match.current"]
                .map(|part| theme.ui(part).over(theme.ui("text")).degrade(depth));
            for (index, look) in looks.iter().enumerate() {
                assert!(
                    !looks[..index].contains(look),
                    "{name} at {depth:?}: {looks:?}"
                );
            }
        }
    }
}

#[test]
fn the_closest_rule_wins_and_inner_scopes_inherit() {
    let (theme, problems) = load_own(
        "mine",
        r#"[scopes]
        "string.quoted" = { fg = "red" }
        "source.c string" = { fg = "cyan" }
        string = { fg = "green", italic = true }
        constant = { bold = true, italic = false }"#,
    );
    assert_eq!(problems, [""; 0]);
    let look = |scopes| {
        let style = style_of(&theme, scopes);
        (style.fg.unwrap().to_string(), style.italic, style.bold)
    };
    assert_eq!(
        look(&["source.js", "string.other"]),
        ("green".into(), true, false)
    );
    assert_eq!(
        look(&["source.c", "string.other"]),
        ("cyan".into(), true, false)
    );
    assert_eq!(
        look(&["source.c", "string.quoted", "constant.character"]),
        ("red".into(), false, true)
    );
}

#[test]
fn a_users_theme_takes_what_it_lacks_from_a_built_in_one() {
    let light = Theme::standard("light");
    let (alone, _) = load_own("paper", "ui.text = { bg = '#ffffff' }");
    assert_eq!(
        (alone.ui("match"), style_of(&alone, &["comment"])),
        (light.ui("match"), Style::default())
    );
    for (name, text) in [
        ("light", "ui.match = { bold = true }"),
        ("mine", "base = 'light'\nui.match.bold = true"),
    ] {
        let (theme, _) = load_own(name, text);
        assert!(theme.ui("match").bold);
        assert_eq!(
            style_of(&theme, &["comment"]),
            style_of(&light, &["comment"])
        );
    }
}

#[test]
fn a_mistake_names_its_line_and_the_rest_applies() {
    for (mistake, words) in [
        ("string = { fg = 'mauve' }", "mauve"),
        ("string = { colour = 'red' }", "colour"),
        ("'(string' = { fg = 'red' }", "unclosed"),
        ("string = 3", "a style"),
    ] {
        let (theme, problems) = load_own(
            "mine",
            &format!("[scopes]\n{mistake}\ncomment = {{ bold = true }}"),
        );
        assert!(
            matches!(&problems[..], [one] if one.starts_with("Some(2)") && one.contains(words)),
            "{problems:?}"
        );
        assert!(style_of(&theme, &["comment"]).bold);
    }
}

#[test]
fn an_unknown_theme_falls_back_to_dark() {
    let (theme, problems) = Theme::load("ligth", None);
    assert_eq!(theme.ui("text"), Theme::standard("dark").ui("text"));
    assert!(problems[0].cause.contains("did you mean \"light\""));
}

#[test]
fn a_misspelt_part_of_the_interface_gets_a_suggestion() {
    let (_, problems) = load_own("mine", "[ui]\nselction = { bold = true }");
    assert!(
        matches!(&problems[..], [one] if one.contains("did you mean \"selection\"")),
        "{problems:?}"
    );
}

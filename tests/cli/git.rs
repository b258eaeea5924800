//! The walk lists what git lists, and runs nothing to find that out.
#![cfg(unix)]

use crate::sandbox::Sandbox;

const FILES: [&str; 18] = [
    "a.c",
    "a.o",
    "A.O",
    "b.gen",
    "x.a",
    "x.{a,b}",
    "#hash",
    "!bang",
    "space ",
    "[x]",
    "é.o",
    "9",
    "build/out",
    "build/keep/this",
    "src/a.o",
    "src/build",
    "src/deep/b.gen",
    "src/deep/er/a.c",
];

/// A folder whose files all hold `x`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with(&FILES.map(|name| (name, "x\n")));
    sandbox.write("../.gitconfig", "[user]\nname = a\nemail = a@example.org\n");
    sandbox
}

/// The sorted lines that a script prints, but for hidden names.
#[track_caller]
fn names(sandbox: &Sandbox, script: &str) -> Vec<String> {
    let run = sandbox.shell(script);
    assert_eq!(run.status, 0, "{script}: {}", run.err);
    let is_visible = |name: &&str| !name.starts_with('.') && !name.contains("/.");
    let mut names: Vec<String> = run.out.lines().filter(is_visible).map(Into::into).collect();
    names.sort();
    names
}

#[track_caller]
fn assert_agrees_in(sandbox: &Sandbox, folder: &str, case: &str) {
    let git = format!("cd {folder}; git -c core.quotePath=false ls-files -co --exclude-standard");
    let lariat = format!("cd {folder}; lariat find -c x . | sed 's/:1$//'");
    assert_eq!(names(sandbox, &lariat), names(sandbox, &git), "{case}");
}

#[test]
fn ignore_rules_mean_what_they_mean_to_git() {
    let lines = [
        "*.o",
        "!a.o",
        "/a.o",
        "x.{a,b}",
        "{",
        "build",
        "build/",
        "/build/*",
        "!build/keep",
        "!build/out",
        "src/**/a.c",
        "**/deep",
        "src/**",
        "!src/deep/",
        "*",
        "!*/",
        "!*.c",
        r"\#hash",
        "#hash",
        r"\!bang",
        r"space\ ",
        "a.c  ",
        "[[:digit:]]",
        "[!a].gen",
        r"\[x]",
        "[x",
        "?.o",
        "src?a.o",
        "s**/a.o",
        "*.gen\r",
        "a.c\t",
    ];
    let sandbox = sandbox();
    sandbox.shell("git init -q");
    let mut random = fastrand::Rng::with_seed(1);
    for line in lines {
        let mut others = || {
            format!(
                "{}\n{}\n",
                random.choice(lines).unwrap(),
                random.choice(lines).unwrap()
            )
        };
        let [outer, inner] = [others() + line, others()];
        sandbox.write(".gitignore", &outer);
        sandbox.write("src/.gitignore", &inner);
        assert_agrees_in(&sandbox, ".", &format!("{outer:?} and {inner:?}"));
    }
}

#[test]
fn tracked_files_count_in_every_form_of_the_index() {
    let setups = [
        ("", ""),
        ("", "git add -N -f b.gen"),
        ("", "git update-index --index-version 4"),
        ("--object-format=sha256", ""),
        (
            "",
            "git config splitIndex.maxPercentChange 100; git update-index --split-index; git rm -qf --cached a.o; git add -f b.gen",
        ),
    ];
    for (options, then) in setups {
        let sandbox = sandbox();
        sandbox.write(".gitignore", "*.o\n*.gen\nbuild/\n");
        let setup = format!(
            "git init -q {options}; git add -f a.o src/a.o src/deep/b.gen build/keep/this; {then}"
        );
        names(&sandbox, &setup);
        assert_agrees_in(&sandbox, ".", &setup);
        assert_agrees_in(&sandbox, "src", &setup);
    }
}

#[test]
fn the_configuration_is_read_as_git_reads_it() {
    let setups = [
        "git config core.ignoreCase true; echo '*.o' > .gitignore",
        "echo '*.o' > .git/info/exclude",
        "git config core.excludesFile ../rules",
        "git config --global core.excludesFile '~/rules'",
        "git config --global core.excludesFile '~/rules'; git config core.excludesFile /dev/null",
        "mkdir -p ../config/git; cp ../rules ../config/git/ignore",
        "git config include.path ../../more",
        "git config --global 'includeIf.gitdir:~/work/.path' more",
        "git config --global 'includeIf.gitdir:elsewhere/.path' more",
        "ln -s ../rules .gitignore",
    ];
    for setup in setups {
        let sandbox = sandbox();
        sandbox.write("../rules", "*.gen\n/src/a.o\n");
        sandbox.write(
            "../more",
            "; note\n[Core] ExcludesFile = \"~/ru\"\\\nles  # why\n",
        );
        names(&sandbox, &format!("git init -q; {setup}"));
        assert_agrees_in(&sandbox, ".", setup);
        assert_agrees_in(&sandbox, "src", setup);
    }
}

#[test]
fn a_linked_working_tree_has_its_own_index_and_the_shared_excludes() {
    let sandbox = sandbox();
    let setup = "git init -q; git add .; git commit -qm all; git worktree add -q ../linked
        echo '*.o' > .git/info/exclude; cd ../linked; git rm -q --cached a.o";
    names(&sandbox, setup);
    assert_agrees_in(&sandbox, "../linked", setup);
}

#[test]
fn a_submodule_is_searched_by_its_own_rules_even_in_an_ignored_folder() {
    let sandbox = Sandbox::with(&[
        ("sub/a.o", "x"),
        ("sub/b.c", "x"),
        ("sub/loose.o", "x"),
        ("sub/own", "x"),
    ]);
    let setup = "cd sub; git init -q; git add a.o b.c; git -c user.name=a -c user.email=a@example.org commit -qm all
        echo own > .git/info/exclude; cd ..; git init -q; git submodule -q add ./sub sub; git submodule -q absorbgitdirs
        printf 'sub\n*.o\n' > .gitignore";
    names(&sandbox, setup);
    assert_eq!(
        names(&sandbox, "lariat find -c x ."),
        ["sub/a.o:1", "sub/b.c:1", "sub/loose.o:1"]
    );
}

#[test]
fn nothing_that_a_repository_configures_is_run_or_waited_for() {
    let sandbox = sandbox();
    let setup = "git init -q; git add -f a.o; echo '*.o' > .gitignore; mkfifo ../pipe
        git config core.fsmonitor 'touch ../ran'; git config core.excludesFile ../pipe
        git config include.path config";
    names(&sandbox, setup);
    assert!(names(&sandbox, "lariat find -c x .").contains(&"a.o:1".to_owned()));
    assert!(!sandbox.path("../ran").exists());
}

#[test]
fn globs_mean_the_same_however_the_folder_is_named() {
    let sandbox = Sandbox::with(&[("src/a", "x"), ("src/gen/b", "x")]);
    for folder in [".", "src", "./src/", "$PWD", "$PWD/src", "../work/src"] {
        for glob in [
            "!src/gen",
            "!gen",
            "src/*",
            "!$PWD/src/gen",
            "!./src/gen/**",
        ] {
            let found = sandbox
                .shell(&format!(r#"lariat find -c -g "{glob}" x "{folder}""#))
                .out;
            assert!(
                found.lines().count() == 1 && found.ends_with("a:1\n"),
                "{glob} in {folder}: {found}"
            );
        }
    }
}

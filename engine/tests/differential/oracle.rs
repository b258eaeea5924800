//! Running the programs in `oracles/`.
//!
//! Each reads a line for each case: the pattern, the template and the text, with tabs between them.
//! It prints a line for each: the text with its matches marked, or `REJECTED`. In both directions a
//! semicolon stands for a line break.

use std::io::Write;
use std::process::{Command, Stdio};

use lariat_engine::Flavor;

use crate::generate::Case;

pub const REJECTED: &str = "REJECTED";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    /// A library leaves it to its caller how to go on after a match.
    FirstMatch,
    /// A tool has habits of its own about empty matches and the last line, and the flavor has them too.
    ReplaceAll,
}

pub struct Oracle {
    pub comparison: Comparison,
    /// For `sh`, in the folder of the oracles.
    command: &'static str,
    needs: &'static str,
}

impl Oracle {
    pub fn of(flavor: Flavor) -> Oracle {
        use Comparison::{FirstMatch, ReplaceAll};
        let (comparison, command, needs) = match flavor {
            Flavor::Pcre => (FirstMatch, "python3 oracle.py pcre", "libpcre2-8"),
            Flavor::TextMate => (FirstMatch, "python3 oracle.py textmate", "libonig"),
            Flavor::Are => (FirstMatch, "tclsh oracle.tcl", "Tcl 8.6"),
            Flavor::Java => (FirstMatch, "java Oracle.java", "JDK 17"),
            Flavor::Vim => (ReplaceAll, "python3 oracle.py vim", "Vim 9"),
            Flavor::Sed => (ReplaceAll, "python3 oracle.py sed", "GNU sed"),
            Flavor::Ere => (ReplaceAll, "python3 oracle.py ere", "GNU sed"),
            Flavor::Python => (ReplaceAll, "python3 oracle.py python", "Python 3.11"),
            Flavor::JavaScript => (ReplaceAll, "node oracle.cjs", "Node 20"),
            Flavor::Boost => (
                ReplaceAll,
                r#"c++ oracle.cpp -o "$SCRATCH/boost" -lboost_regex && "$SCRATCH/boost""#,
                "a C++ compiler and Boost.Regex",
            ),
            _ => panic!("there is no oracle for {}", flavor.name()),
        };
        Oracle {
            comparison,
            command,
            needs,
        }
    }

    pub fn answers(&self, cases: &[Case]) -> Vec<String> {
        let mut process = Command::new("sh")
            .args(["-c", self.command])
            .current_dir(concat!(
                env!("CARGO_MANIFEST_DIR"),
                "/tests/differential/oracles"
            ))
            .env("SCRATCH", env!("CARGO_TARGET_TMPDIR"))
            .env("LC_ALL", "C.UTF-8")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let line_of = |case: &Case| {
            let text = case.text.replace('\n', ";");
            format!("{}\t{}\t{text}\n", case.pattern, case.template)
        };
        let questions: String = cases.iter().map(line_of).collect();
        let mut pipe = process.stdin.take().unwrap();
        // If the oracle is missing, this write fails, and the count of answers tells.
        std::thread::spawn(move || pipe.write_all(questions.as_bytes()));
        let output = process.wait_with_output().unwrap().stdout;
        let output = String::from_utf8_lossy(&output);
        let answers: Vec<String> = output.lines().map(|it| it.replace(';', "\n")).collect();
        assert!(
            answers.len() == cases.len(),
            "an oracle is missing: `{}` needs {}",
            self.command,
            self.needs
        );
        answers
    }
}

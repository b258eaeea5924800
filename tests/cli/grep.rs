//! The options that `find` shares with grep and ripgrep.

use std::io::Write;

use crate::sandbox::{LARIAT, Sandbox, assert_has};

fn tree() -> Sandbox {
    Sandbox::with(&[
        ("a.rs", "1\ncat cat\n3\n4\n5\nCat\ncats"),
        ("b.py", "cat\r\ndog\r\n"),
        ("c.sh", "dog\n"),
        ("d.bin", "\0"),
        (".patterns", "^3\r\ndog\n"),
        (".none", ""),
    ])
}

#[test]
fn each_option_prints_what_it_does_in_grep() {
    let sandbox = tree();
    for (line, expected, status) in [
        ("-l cat .", "a.rs\nb.py\n", 0),
        ("-L cat .", "c.sh\n", 0),
        ("-L cat a.rs", "", 1),
        ("-lv dog .", "a.rs\nb.py\n", 0),
        ("-l0 -T rust cat .", "b.py\0", 0),
        ("-r -l -t py -t shellscript dog", "b.py\nc.sh\n", 0),
        ("--files", "a.rs\nb.py\nc.sh\nd.bin\n", 0),
        ("-q cat missing .", "", 0),
        ("-q cow .", "", 1),
        ("-v cat b.py", "b.py:2:1:dog\n", 0),
        (r"-vc \s a.rs", "6\n", 0),
        (r"-vo cat\n3 a.rs", "1\n4\n5\nCat\ncats\n", 0),
        ("-m1 -o cat a.rs", "cat\ncat\n", 0),
        ("-m0 cat a.rs", "", 1),
        ("-cH cat b.py", "b.py:1\n", 0),
        ("-Hno0 dog c.sh", "c.sh\x001:1:dog\n", 0),
        ("-xo cat|cats a.rs b.py", "a.rs:7:1:cats\nb.py:1:1:cat\n", 0),
        ("-o -e -x -e 5 -f .patterns a.rs", "3\n5\n", 0),
        ("-f .none a.rs", "", 1),
        ("-Sc cat a.rs", "4\n", 0),
        ("-Sc -e cat -e X a.rs", "3\n", 0),
        ("-isc cat a.rs", "3\n", 0),
        ("-Eo c|cats a.rs -m 2", "c\nc\ncats\n", 0),
        (r"-Po c\Kats a.rs", "ats\n", 0),
        (
            "-A1 -m1 cat b.py a.rs",
            "b.py:1:1:cat\nb.py-2-dog\n--\na.rs:2:1:cat cat\na.rs:2:5:cat cat\na.rs-3-3\n",
            0,
        ),
        (
            "-C9 -B1 -A0 ^[145] a.rs",
            "a.rs:1:1:1\n--\na.rs-3-3\na.rs:4:1:4\na.rs:5:1:5\n",
            0,
        ),
        (r"-vB1 ^[^5] a.rs", "a.rs-4-4\na.rs:5:1:5\n", 0),
        ("-t cobra x .", "", 2),
    ] {
        let words: Vec<&str> = ["find"].into_iter().chain(line.split(' ')).collect();
        let run = sandbox.run(&words);
        assert_eq!(
            (run.out.as_str(), run.status),
            (expected, status),
            "{line}: {}",
            run.err
        );
    }
}

#[test]
fn context_reaches_across_the_blocks_of_a_stream() {
    let text: String = (1..=200_000).map(|number| format!("{number}\n")).collect();
    let sandbox = Sandbox::with(&[]);
    let streamed = sandbox.pipe(&["find", "-B5", "-A3", "0$"], &text).out;
    // With `\z` the input is read whole.
    assert!(streamed == sandbox.pipe(&["find", "-B5", "-A3", r"0$|x\z"], &text).out);
    assert!(streamed.ends_with("<stdin>-199999-199999\n<stdin>:200000:6:200000\n"));
}

#[test]
fn a_search_that_has_its_answer_does_not_wait_for_more_input() {
    for option in ["-q", "-l", "-m1"] {
        let sandbox = Sandbox::with(&[]);
        let mut child = sandbox
            .command(LARIAT)
            .args(["find", option, "cat"])
            .spawn()
            .unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all(b"dog\ncat\n").unwrap();
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn compressed_input_is_unpacked_on_request() {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(b"dog\na cat\n").unwrap();
    let packed = encoder.finish().unwrap();
    let sandbox = Sandbox::with(&[("plain", "cat")]);
    sandbox.write("a.gz", &packed);
    assert_has(
        &sandbox.succeed("find cat ."),
        &["skipped 1 compressed file", "-z"],
    );
    assert_has(
        &sandbox.succeed(r"find -z \s?cat ."),
        &["a.gz:2:2:a cat\nplain:1:1:cat\n"],
    );
    assert_eq!(sandbox.pipe(&["find", "-zo", "cat"], &packed).out, "cat\n");
    sandbox.write("a.gz", &packed[..packed.len() - 5]);
    assert_has(
        &sandbox.fail("find -z cat ."),
        &["a.gz: its gzip data is damaged"],
    );
}

//! Times one search, and prints the result as one line of JSON.
//!
//!     measure --pattern P --haystack FILE --seconds S [--ignore-case] [--captures] [--flavor F] [--rope]
//!
//! `compile_ns` is the median time to compile, and `search_ns` to find all matches. `first_ns` is the time of the first
//! search, which includes choosing its prefilter. `span_bytes` adds up the lengths of the matches, and with
//! `--captures` of their groups too. With `--rope` the text is searched as a rope instead of one slice.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use lariat_engine::{Flavor, Haystack, Regex, RegexBuilder};
use serde_json::{Value, json};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Default)]
struct Args {
    pattern: String,
    haystack: String,
    duration: Duration,
    flavor: Flavor,
    ignore_case: bool,
    captures: bool,
    rope: bool,
}

impl Args {
    fn parse(mut words: impl Iterator<Item = String>) -> Result<Self> {
        let mut args = Self::default();
        while let Some(option) = words.next() {
            let mut value = || {
                words
                    .next()
                    .ok_or_else(|| format!("{option} needs a value"))
            };
            match option.as_str() {
                "--pattern" => args.pattern = value()?,
                "--haystack" => args.haystack = value()?,
                "--seconds" => args.duration = Duration::try_from_secs_f64(value()?.parse()?)?,
                "--flavor" => args.flavor = value()?.parse()?,
                "--ignore-case" => args.ignore_case = true,
                "--captures" => args.captures = true,
                "--rope" => args.rope = true,
                _ => return Err(format!("unknown option {option}").into()),
            }
        }
        Ok(args)
    }
}

struct Rope(ropey::Rope);

impl Haystack for Rope {
    fn len(&self) -> usize {
        self.0.len_bytes()
    }

    fn chunk_at(&self, at: usize) -> (&str, usize) {
        let (chunk, start, ..) = self.0.chunk_at_byte(at);
        (chunk, start)
    }

    fn visit_chunks(&self, at: usize, visit: &mut dyn FnMut(&str, usize) -> bool) {
        let (chunks, mut start, ..) = self.0.chunks_at_byte(at);
        for chunk in chunks {
            if !visit(chunk, start) {
                return;
            }
            start += chunk.len();
        }
    }
}

#[derive(Default)]
struct Totals {
    matches: usize,
    span_bytes: usize,
}

fn find_all<H: Haystack + ?Sized>(regex: &Regex, text: &H, args: &Args) -> Result<Totals> {
    let mut totals = Totals::default();
    let mut searcher = regex.searcher(black_box(text));
    while let Some(span) = searcher.next_match()? {
        totals.matches += 1;
        totals.span_bytes += span.len();
        if args.captures {
            let captures = searcher.captures()?;
            let spans = (1..captures.len()).filter_map(|group| captures.span(group));
            totals.span_bytes += spans.map(|span| span.len()).sum::<usize>();
        }
    }
    Ok(totals)
}

struct Timing<T> {
    value: T,
    first_ns: u128,
    median_ns: u128,
}

/// Repeats `work` until `budget` is spent, at least once.
fn time<T>(budget: Duration, mut work: impl FnMut() -> Result<T>) -> Result<Timing<T>> {
    let deadline = Instant::now() + budget;
    let mut samples = Vec::new();
    loop {
        let start = Instant::now();
        let value = black_box(work()?);
        let end = Instant::now();
        samples.push((end - start).as_nanos());
        if end >= deadline {
            let first_ns = samples[0];
            samples.sort_unstable();
            return Ok(Timing {
                value,
                first_ns,
                median_ns: samples[(samples.len() - 1) / 2],
            });
        }
    }
}

fn measure() -> Result<Value> {
    let args = Args::parse(std::env::args().skip(1))?;
    let text = std::fs::read_to_string(&args.haystack)
        .map_err(|error| format!("{}: {error}", args.haystack))?;
    let compile = time(args.duration / 10, || {
        Ok(RegexBuilder::new(&args.pattern)
            .flavor(args.flavor)
            .ignore_case(args.ignore_case)
            .build()?)
    })?;
    let regex = &compile.value;
    let search = if args.rope {
        let rope = Rope(ropey::Rope::from_str(&text));
        time(args.duration, || find_all(regex, &rope, &args))?
    } else {
        time(args.duration, || find_all(regex, text.as_str(), &args))?
    };
    Ok(json!({
        "count": search.value.matches,
        "span_bytes": search.value.span_bytes,
        "compile_ns": compile.median_ns,
        "search_ns": search.median_ns,
        "first_ns": search.first_ns,
    }))
}

fn main() {
    let report = measure().unwrap_or_else(|error| json!({ "error": error.to_string() }));
    println!("{report}");
}

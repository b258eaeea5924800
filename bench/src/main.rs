//! lariat's benchmarks. Each runs lariat beside its peers, checks every result, and prints Markdown
//! tables. A peer that is not installed is named and left out. docs/speed.md has the results.

mod batch;
mod editor;
mod engine;
mod highlight;
mod programs;
mod report;
mod texts;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "bench/run", version)]
enum Benchmark {
    /// The regex engine, beside the regex crate and PCRE2's JIT
    Engine(engine::Options),
    /// `lariat find` and `lariat replace`, beside perl, sd and ripgrep
    Batch(batch::Options),
    /// The editor in a pseudo-terminal, beside Vim, Neovim, nano and micro
    Editor(editor::Options),
    /// The tokenizer, beside vscode-textmate. It needs Node and npm
    Highlight(highlight::Options),
    /// Be a runner for rebar: read one benchmark as KLV, and print `duration,count` lines
    Rebar,
}

fn main() -> anyhow::Result<()> {
    match Benchmark::parse() {
        Benchmark::Engine(options) => engine::run(&options),
        Benchmark::Batch(options) => batch::run(&options),
        Benchmark::Editor(options) => editor::run(&options),
        Benchmark::Highlight(options) => highlight::run(&options),
        Benchmark::Rebar => engine::serve_rebar(),
    }
}

//! rebar's protocol for runners. A benchmark comes as lines of `KEY:LENGTH:VALUE`, and each timed
//! round goes back as a line of `NANOSECONDS,COUNT`.

use std::io::{BufWriter, Write};
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::engines::Lariat;
use super::workload::{Budget, Model, Pattern, Workload};

struct Request<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Request<'a> {
    fn parse(mut input: &'a str) -> Result<Request<'a>> {
        let mut items = Vec::new();
        while !input.is_empty() {
            let (key, rest) = input.split_once(':').context("a key has no colon")?;
            let cut_value = || {
                let (length, rest) = rest.split_once(':')?;
                let (value, rest) = rest.split_at_checked(length.parse().ok()?)?;
                Some((value, rest.strip_prefix('\n')?))
            };
            let (value, rest) =
                cut_value().with_context(|| format!("{key} does not have its stated length"))?;
            items.push((key, value));
            input = rest;
        }
        Ok(Request(items))
    }

    fn get(&self, wanted: &str) -> Result<&'a str> {
        let mut items = self.0.iter().filter(|(key, _)| *key == wanted);
        match (items.next(), items.next()) {
            (Some((_, value)), None) => Ok(value),
            _ => bail!("there must be exactly one {wanted}"),
        }
    }

    fn is_on(&self, key: &str) -> bool {
        self.0.contains(&(key, "true"))
    }

    fn budget(&self, prefix: &str) -> Result<Budget> {
        let number = |key| self.get(&format!("{prefix}-{key}")).unwrap_or("0");
        Ok(Budget {
            rounds: number("iters").parse()?,
            time: Duration::from_nanos(number("time").parse()?),
        })
    }
}

fn answer(input: &str, output: &mut impl Write) -> Result<()> {
    let request = Request::parse(input)?;
    let workload = Workload {
        model: Model::named(request.get("model")?)?,
        pattern: Pattern {
            source: request.get("pattern")?.to_owned(),
            ignores_case: request.is_on("case-insensitive"),
            is_unicode: request.is_on("unicode"),
        },
        text: request.get("haystack")?.to_owned(),
    };
    for sample in
        workload.measure::<Lariat>(request.budget("max-warmup")?, request.budget("max")?)?
    {
        writeln!(output, "{},{}", sample.time.as_nanos(), sample.count)?;
    }
    Ok(output.flush()?)
}

pub fn serve_rebar() -> Result<()> {
    let input = std::io::read_to_string(std::io::stdin()).context("lariat searches only UTF-8")?;
    answer(&input, &mut BufWriter::new(std::io::stdout()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counts(items: &[(&str, &str)]) -> Result<Vec<String>> {
        let limits = [("max-iters", "2"), ("max-time", "60000000000")];
        let item = |(key, value): &(&str, &str)| format!("{key}:{}:{value}\n", value.len());
        let input: String = items.iter().chain(&limits).map(item).collect();
        let mut output = Vec::new();
        answer(&input, &mut output)?;
        let count_of = |line: &str| line.split_once(',').unwrap().1.to_owned();
        Ok(String::from_utf8(output)?.lines().map(count_of).collect())
    }

    #[test]
    fn each_model_counts_what_rebar_expects() {
        for (model, pattern, count) in [
            ("compile", "é+", "3"),
            ("count", "^é", "1"),
            ("count-spans", "é+", "8"),
            ("count-captures", "(é)|(:)", "10"),
            ("grep", "é$", "2"),
            ("grep-captures", "^(é)(é)?", "5"),
        ] {
            let text = "éé:é\r\né\nx";
            let items = [("model", model), ("pattern", pattern), ("haystack", text)];
            assert_eq!(counts(&items).unwrap(), [count; 2], "{model}");
        }
    }

    #[test]
    fn what_cannot_be_run_is_an_error() {
        let two_patterns = [("model", "count"), ("pattern", "a"), ("pattern", "b")];
        let error = counts(&two_patterns).unwrap_err();
        assert_eq!(error.to_string(), "there must be exactly one pattern");
        assert!(Request::parse("model:9:count\n").is_err());
    }
}

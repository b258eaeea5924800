//! Tells UTF-8 from the legacy encodings, by a sample of the lines that are not plain ASCII.
//!
//! The sample depends on the bytes alone, and not on the pieces that they arrive in. So reading a file whole, in
//! parts or as a stream comes to the same verdict.

use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use memchr::memchr2;

use super::Encoding;
use super::encoding::Scheme;

/// The detector reads some 5 MB a second, and is sure long before this much.
const SAMPLE_BYTES: usize = 32 << 10;
/// How much of the ASCII before a telling byte is kept, for the word that the byte is in.
const LEAD_BYTES: usize = 16;

#[derive(Default)]
pub struct Evidence {
    /// Each line from shortly before its first byte that is not ASCII.
    sample: Vec<u8>,
    /// The last ASCII bytes that were passed over.
    lead: Vec<u8>,
    is_inside_line: bool,
}

impl Evidence {
    pub fn of(bytes: &[u8]) -> Evidence {
        let mut evidence = Evidence::default();
        evidence.add(bytes);
        evidence
    }

    pub fn add(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() && !self.is_enough() {
            let used = if self.is_inside_line {
                self.take_rest_of_line(bytes)
            } else {
                self.skip_ascii(bytes)
            };
            bytes = &bytes[used..];
        }
    }

    /// Gives the number of bytes used.
    fn skip_ascii(&mut self, bytes: &[u8]) -> usize {
        // Most blocks are all ASCII, which is quicker to confirm than to measure.
        let length = if bytes.is_ascii() {
            bytes.len()
        } else {
            encoding_rs::Encoding::ascii_valid_up_to(bytes)
        };
        self.lead
            .extend(&bytes[length.saturating_sub(LEAD_BYTES)..length]);
        self.lead
            .drain(..self.lead.len().saturating_sub(LEAD_BYTES));
        if length < bytes.len() {
            self.sample.append(&mut self.lead);
            self.is_inside_line = true;
        }
        length
    }

    /// Gives the number of bytes used.
    fn take_rest_of_line(&mut self, bytes: &[u8]) -> usize {
        let bytes = &bytes[..bytes.len().min(SAMPLE_BYTES - self.sample.len())];
        let line_break = memchr2(b'\n', b'\r', bytes);
        let length = line_break.map_or(bytes.len(), |at| at + 1);
        self.sample.extend(&bytes[..length]);
        self.is_inside_line = line_break.is_none();
        length
    }

    /// Whether all the bytes so far were ASCII.
    pub fn is_empty(&self) -> bool {
        self.sample.is_empty()
    }

    /// Whether more bytes could not change the verdict.
    pub fn is_enough(&self) -> bool {
        self.sample.len() >= SAMPLE_BYTES
    }

    pub fn verdict(&self) -> Encoding {
        if self.is_mostly_utf8() {
            return Encoding::UTF_8;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        // Never marked as the end, where a character cut short would rule its encoding out.
        detector.feed(&self.sample, false);
        if !self.is_enough() {
            detector.feed(b"\n", false);
        }
        // The detector takes its prior from a country's domain.
        let western = self.is_scant().then_some(&b"uk"[..]);
        let mut guess = detector.guess(western, Utf8Detection::Deny);
        // It says GBK for gb18030 too, but GBK cannot write the characters of four bytes.
        if guess == encoding_rs::GBK && self.has_four_byte_codes() {
            guess = encoding_rs::GB18030;
        }
        Encoding(Scheme::Legacy(guess))
    }

    /// Legacy CJK text has valid UTF-8 in it by chance, but seldom for a whole run between ASCII bytes.
    pub fn is_mostly_utf8(&self) -> bool {
        /// In legacy CJK text, fewer bytes than this are valid for each that is not.
        const VALID_BY_CHANCE: usize = 3;
        let mut clean_runs = 0;
        let mut broken_runs = 0;
        let mut valid_bytes = 0;
        let mut invalid_bytes = 0;
        for run in self.runs() {
            let invalid: usize = run.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
            if invalid == 0 {
                clean_runs += 1;
            } else {
                broken_runs += 1;
            }
            valid_bytes += run.len() - invalid;
            invalid_bytes += invalid;
        }
        clean_runs >= broken_runs || valid_bytes > VALID_BY_CHANCE * invalid_bytes
    }

    /// The stretches of bytes that are not ASCII.
    fn runs(&self) -> impl Iterator<Item = &[u8]> {
        self.sample
            .split(u8::is_ascii)
            .filter(|run| !run.is_empty())
    }

    fn has_four_byte_codes(&self) -> bool {
        let (text, _) = encoding_rs::GB18030.decode_without_bom_handling(&self.sample);
        let text = text.replace(char::REPLACEMENT_CHARACTER, "");
        let (_, _, is_beyond_gbk) = encoding_rs::GBK.encode(&text);
        is_beyond_gbk
    }

    /// One or two kinds of lone bytes, as in `£5` or `fête`, fit many code pages, and Western is the commonest.
    fn is_scant(&self) -> bool {
        /// Lower bytes lead the kana of Shift_JIS, whose second bytes are often ASCII.
        const FIRST_WESTERN: u8 = 0xA0;
        let kinds: BTreeSet<u8> = self.runs().flatten().copied().collect();
        kinds.len() <= 2
            && kinds.iter().all(|&byte| byte >= FIRST_WESTERN)
            && self.runs().all(|run| run.len() == 1)
    }
}

//! Every operation gives what the portable one gives, on this processor's best instruction set.

use super::{Level, Portable, Simd, dispatch};
use crate::analysis::byteset::ByteSet;
use fastrand::Rng;
use std::array::from_fn;

/// The result of each operation on vectors, as the top bits of each of its eight bit planes.
fn vector_results<S: Simd>(simd: S, [a, b]: &[[u8; 32]; 2], set: &ByteSet) -> [[u32; 8]; 9] {
    let byte = a[0];
    let a = simd.load(a);
    let b = simd.load(b);
    let results = [
        a,
        simd.splat(byte),
        simd.and(a, b),
        simd.or(a, b),
        simd.xor(a, b),
        simd.high_nibbles(a),
        simd.look_up(&set.tables()[0], a),
        simd.is_zero(simd.and(a, b)),
        simd.outside(set, a),
    ];
    results.map(|result| {
        from_fn(|bit| simd.top_bits(simd.is_zero(simd.and(result, simd.splat(1 << bit)))))
    })
}

fn scan_results(
    simd: impl Simd,
    set: ByteSet,
    text: &[u8],
    from: usize,
    to: usize,
) -> [Option<usize>; 3] {
    [
        Some(simd.span(&set, text, from, to)),
        Some(simd.span_ascii(&(set & ByteSet::ASCII), text, from, to)),
        simd.find_last(&(ByteSet::ALL - set), text, from, to),
    ]
}

#[test]
fn operations_on_vectors_agree() {
    let mut random = Rng::with_seed(1);
    for _ in 0..500 {
        let vectors = from_fn(|_| from_fn(|_| random.u8(..)));
        let set = (0..random.usize(..300)).map(|_| random.u8(..)).collect();
        let found = dispatch!(Level::detect(), |simd| vector_results(simd, &vectors, &set));
        assert_eq!(
            found,
            vector_results(Portable, &vectors, &set),
            "{vectors:?} and {set:?}"
        );
    }
}

#[test]
fn one_passing_position_is_noticed_wherever_it_is() {
    for passing in 0..=32 {
        let bytes = from_fn(|at| if at == passing { u8::MAX } else { 0 });
        for level in [Level::Portable, Level::detect()] {
            let is_all_zero = dispatch!(level, |simd| simd.is_all_zero(simd.load(&bytes)));
            assert_eq!(is_all_zero, passing == 32);
        }
    }
}

#[test]
fn scans_agree_at_every_length_and_alignment() {
    let mut random = Rng::with_seed(2);
    for len in 0..100 {
        // A few members make up nearly all of the text, so that runs are long.
        let highest = if len % 2 == 0 { 0x7f } else { 0xff };
        let members: [u8; 4] = from_fn(|_| random.u8(..=highest));
        let mut text: Vec<u8> = (0..len).map(|_| members[random.usize(..4)]).collect();
        text.iter_mut().for_each(|byte| {
            *byte = if random.u8(..40) == 0 {
                random.u8(..)
            } else {
                *byte
            }
        });
        let set = members.into_iter().collect();
        for (from, to) in (0..=len).flat_map(|from| (0..=len).map(move |to| (from, to))) {
            let found = dispatch!(Level::detect(), |simd| scan_results(
                simd, set, &text, from, to
            ));
            assert_eq!(
                found,
                scan_results(Portable, set, &text, from, to),
                "{set:?} in {text:?}[{from}..{to}]"
            );
        }
    }
}

#[test]
fn scans_stop_at_the_one_byte_that_differs() {
    let with_high = ByteSet::single(b'\n') | ByteSet::HIGH;
    let cases = [
        (ByteSet::single(b'"'), b'"'),
        (with_high, b'\n'),
        (with_high, 0xc3),
    ];
    for (stops, stop) in cases {
        for at in 0..100 {
            let mut text = [b'a'; 100];
            text[at] = stop;
            for level in [Level::Portable, Level::detect()] {
                let set = ByteSet::ALL - stops;
                let [span, _, last] =
                    dispatch!(level, |simd| scan_results(simd, set, &text, 0, 100));
                assert_eq!([span, last], [Some(at); 2], "{stops:?} on {level:?}");
            }
        }
    }
}

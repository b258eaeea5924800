//! Reads a text as a number, exactly or not at all.

use rust_decimal::Decimal;

use crate::SearchError;

/// So many digits always fit in a `u64`.
const SHORT_DIGITS: usize = 19;

/// Reads `12`, `-0.5`, `.5`, `1e6` or `0xFF`, perhaps between blanks. Leading zeros mean nothing.
pub(in crate::template) fn read_number(text: &str) -> Result<Decimal, SearchError> {
    if (1..=SHORT_DIGITS).contains(&text.len()) && is_digits(text) {
        let add = |number: u64, digit: u8| number * 10 + u64::from(digit - b'0');
        return Ok(text.bytes().fold(0, add).into());
    }
    let text = text.trim();
    match text.strip_prefix(['-', '−']) {
        Some(magnitude) => Ok(-read_magnitude(magnitude)?),
        None => read_magnitude(text.strip_prefix('+').unwrap_or(text)),
    }
}

fn read_magnitude(text: &str) -> Result<Decimal, SearchError> {
    if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        if digits.is_empty() {
            return Err(SearchError::NotANumber);
        }
        return decimal(read_digits(digits.chars(), 16)?, 0);
    }
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent_digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let has_digits = whole.len() + fraction.len() > 0 && !exponent_digits.is_empty();
    if !has_digits
        || ![whole, fraction, exponent_digits]
            .into_iter()
            .all(is_digits)
    {
        return Err(SearchError::NotANumber);
    }
    let fraction = fraction.trim_end_matches('0');
    let mantissa = read_digits(whole.chars().chain(fraction.chars()), 10)?;
    let exponent: i32 = exponent.parse().map_err(|_| SearchError::Overflow)?;
    let scale = fraction.len() as i64 - i64::from(exponent);
    let distance = u32::try_from(scale.unsigned_abs()).map_err(|_| SearchError::Overflow)?;
    if scale >= 0 {
        return decimal(mantissa, distance);
    }
    let number = decimal(mantissa, 0)?.checked_mul(power_of_ten(distance)?);
    number.ok_or(SearchError::Overflow)
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn read_digits(mut digits: impl Iterator<Item = char>, radix: u32) -> Result<i128, SearchError> {
    digits.try_fold(0, |number: i128, digit| {
        let digit = digit.to_digit(radix).ok_or(SearchError::NotANumber)?;
        let shifted = number.checked_mul(radix.into());
        let number = shifted.and_then(|shifted| shifted.checked_add(digit.into()));
        number.ok_or(SearchError::Overflow)
    })
}

fn decimal(mantissa: i128, scale: u32) -> Result<Decimal, SearchError> {
    Decimal::try_from_i128_with_scale(mantissa, scale).map_err(|_| SearchError::Overflow)
}

pub(super) fn power_of_ten(exponent: u32) -> Result<Decimal, SearchError> {
    let power = 10_i128.checked_pow(exponent);
    decimal(power.ok_or(SearchError::Overflow)?, 0)
}

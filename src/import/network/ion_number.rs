//! ION's numbers. It reads them with C's `strtol` in base 0, so `010` is 8 and `0x10` is 16.

use crate::import::word::Word;
use crate::import::{ImportError, Warnings};
use crate::model::Decimal;

/// The value of a word that is not decimal to ION.
fn in_other_base(word: Word<'_>, warnings: &mut Warnings) -> Result<Option<u64>, ImportError> {
    let digits = word.text.strip_prefix('+').unwrap_or(word.text);
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', first, ..] if first.is_ascii_hexdigit() => (&digits[2..], 16),
        [b'0', b'0'..=b'9', ..] => (digits, 8),
        _ => return Ok(None),
    };
    let value = u64::from_str_radix(digits, radix).map_err(|_| {
        word.error(match radix {
            8 => "ION reads a number with a leading zero as octal, which this is not: drop the zero",
            _ => "this is not a hexadecimal number of up to 64 bits",
        })
    })?;
    if radix == 8 && digits.parse() != Ok(value) {
        warnings.add(word.start(), "a number with a leading zero is octal, as ION reads it: 010 is 8");
    }
    Ok(Some(value))
}

pub(super) fn node(word: Word<'_>, what: &str, warnings: &mut Warnings) -> Result<u64, ImportError> {
    let decimal =
        || word.text.parse().map_err(|_| word.error(format!("expected {what}, which is a whole number")));
    in_other_base(word, warnings)?.map_or_else(decimal, Ok)
}

/// Its number times `factor` times 10^`shift`.
pub(super) fn amount(
    word: Word<'_>,
    (factor, shift): (u32, i32),
    what: &str,
    warnings: &mut Warnings,
) -> Result<Decimal, ImportError> {
    if let Some(value) = in_other_base(word, warnings)? {
        let amount = Word::new(&value.to_string(), 0).amount(factor, shift, what);
        return amount.map_err(|error| word.error(error.message));
    }
    let amount = word.amount(factor, shift, what)?;
    let whole = word.text.split(['.', 'e', 'E']).next().unwrap_or_default();
    if Word::new(whole, 0).amount(factor, shift, what) != Ok(amount) {
        warnings.add(
            word.start(),
            "a number is taken as written, though ION would stop at its point or exponent",
        );
    }
    Ok(amount)
}

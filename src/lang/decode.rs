//! From the bytes of a file, however it was saved, to text with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How much of a file's start is looked at to tell its encoding.
pub(super) const SAMPLE_BYTES: usize = 4096;

const BINARY: &str = "this is not a text file: save it as UTF-8 text";

/// The encoding that the first bytes show, and the length of its byte-order mark.
pub(super) fn sniff(bytes: &[u8]) -> Result<(&'static Encoding, usize), &'static str> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("this file is in UTF-32: save it as UTF-8");
    }
    if let Some(marked) = Encoding::for_bom(bytes) {
        return Ok(marked);
    }
    // In UTF-16, every other byte of an ASCII character is zero.
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let zeros = |parity: usize| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (0, 0) => Ok((UTF_8, 0)),
        (even, odd) if odd > sample.len() / 8 && odd > 8 * even => Ok((UTF_16LE, 0)),
        (even, odd) if even > sample.len() / 8 && even > 8 * odd => Ok((UTF_16BE, 0)),
        _ => Err(BINARY),
    }
}

/// Whether a text that starts with these bytes can be cut at each `\n` byte.
pub(crate) fn is_byte_oriented(start: &[u8]) -> bool {
    sniff(start).is_ok_and(|(encoding, _)| encoding == UTF_8)
}

pub(crate) fn decode(mut bytes: Vec<u8>) -> Result<String, &'static str> {
    let (encoding, mark) = sniff(&bytes)?;
    bytes.drain(..mark);
    let mut text = if encoding == UTF_8 {
        String::from_utf8(bytes).or_else(|error| decode_legacy(error.as_bytes()))?
    } else {
        let decoded = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        decoded.ok_or("this UTF-16 file is cut short or damaged")?.into_owned()
    };
    if text.contains('\0') {
        return Err(BINARY);
    }
    // DOS marked the end of a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// Reads each line that is not UTF-8 as Windows-1252, so one pasted line does not garble the rest.
fn decode_legacy(bytes: &[u8]) -> Result<String, &'static str> {
    let controls = bytes.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    if controls.count() > 1 + bytes.len() / 50 {
        return Err(BINARY);
    }
    let lines = bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
    let legacy = |line| WINDOWS_1252.decode_without_bom_handling(line).0;
    Ok(lines.map(|line| str::from_utf8(line).map_or_else(|_| legacy(line), Into::into)).collect())
}

//! From the bytes of a file to its text, whichever way an editor has saved it.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use jiapi_runtime::{Diagnostic, Span};

/// What Windows-1252 text has straight after a word: quotes, dashes, a no-break space, signs such
/// as `®`, and the letters `š` and `ž`. UTF-8 has these bytes inside its characters.
const AFTER_A_WORD: &[u8] =
    b"\x85\x8a\x8b\x8e\x91\x92\x93\x94\x96\x97\x99\x9a\x9b\x9e\xa0\xab\xae\xb0\xb2\xb3\xb4\xbb";

/// The text, with its lines ending in LF, and a warning if some bytes do not fit its encoding.
pub(crate) fn decode(bytes: Vec<u8>, file: u32) -> (String, Option<Diagnostic>) {
    // Some editors save UTF-16 without a mark. Programs start in ASCII, and have no zero byte.
    let unmarked = match bytes[..] {
        [1..=127, 0, _, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, 0, _, ..] => Some((UTF_16BE, 0)),
        _ => None,
    };
    let (text, warning) = match Encoding::for_bom(&bytes).or(unmarked) {
        Some((encoding, mark)) => decode_as(encoding, &bytes[mark..], file),
        None => match String::from_utf8(bytes).map_err(|error| error.into_bytes()) {
            Ok(text) => (text, None),
            Err(bytes) if has_utf_8(&bytes) => decode_as(UTF_8, &bytes, file),
            Err(bytes) => (WINDOWS_1252.decode_without_bom_handling(&bytes).0.into_owned(), None),
        },
    };
    (with_plain_line_ends(text), warning)
}

/// Whether there is a character of UTF-8 that Windows-1252 text would not make by chance, as it does
/// with the `ß“` of `„Maß“`, or whether such characters outnumber the bytes that are not UTF-8.
fn has_utf_8(bytes: &[u8]) -> bool {
    let (mut doubtful, mut strays, mut in_word) = (0, 0, false);
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if let [first, rest @ ..] = character.encode_utf8(&mut [0; 4]).as_bytes()
                && !character.is_ascii()
            {
                // The first two start all of Latin-1 in UTF-8, and end next to no word.
                let can_end_word = !matches!(first, 0xC2 | 0xC3) && (in_word || rest[0] == 0xA0);
                if !can_end_word || !rest.iter().all(|byte| AFTER_A_WORD.contains(byte)) {
                    return true;
                }
                doubtful += 1;
            }
            in_word = character.is_alphabetic();
        }
        strays += chunk.invalid().len();
        in_word = true;
    }
    doubtful > strays
}

/// A byte that is not UTF-8 was most likely typed as Windows-1252. Broken UTF-16 has no such reading.
fn decode_as(encoding: &'static Encoding, bytes: &[u8], file: u32) -> (String, Option<Diagnostic>) {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut done, mut first, mut faults) = (String::new(), 0, None, 0);
    // Decoding straight into `text` would touch all its spare room again after each fault.
    let mut piece = " ".repeat(1 << 10);
    loop {
        let (result, read, written) =
            decoder.decode_to_str_without_replacement(&bytes[done..], &mut piece, true);
        text += &piece[..written];
        done += read;
        let stray = match result {
            DecoderResult::InputEmpty => break,
            DecoderResult::OutputFull => continue,
            DecoderResult::Malformed(length, after) => {
                let end = done - usize::from(after);
                &bytes[end - usize::from(length)..end]
            }
        };
        let reading = match encoding == UTF_8 {
            true => WINDOWS_1252.decode_without_bom_handling(stray).0,
            false => "\u{fffd}".into(),
        };
        first.get_or_insert_with(|| warning(encoding, stray, &reading, &text, file));
        text += &reading;
        faults += 1;
    }
    let counted = |first: Diagnostic| match faults {
        1 => first,
        _ => first.with_note(format!("this is the first of {faults} such places")),
    };
    (text, first.map(counted))
}

fn warning(
    encoding: &'static Encoding,
    stray: &[u8],
    reading: &str,
    before: &str,
    file: u32,
) -> Diagnostic {
    let start = before.len() - before.matches("\r\n").count();
    let codes: Vec<_> = stray.iter().map(|byte| format!("0x{byte:02X}")).collect();
    let (name, codes, shown) = (encoding.name(), codes.join(" "), reading.escape_debug());
    let message = format!("this file is {name}, but {codes} here is not; it is read as `{shown}`");
    Diagnostic::warning("Encoding", Span::new(file, start..start + reading.len()), message)
        .with_help("type the character again, and save the file as UTF-8")
}

fn with_plain_line_ends(text: String) -> String {
    // A fold over all the bytes is vectorized, which `contains` is not.
    let has_returns = text.bytes().fold(false, |found, byte| found | (byte == b'\r'));
    if has_returns { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The text, and the part of it that the warning is on.
    fn read(parts: &[&[u8]]) -> (String, Option<String>) {
        let (text, warning) = decode(parts.concat(), 0);
        let marked = warning.map(|warning| text[warning.span.range()].to_string());
        (text, marked)
    }

    #[test]
    fn a_stray_byte_leaves_the_rest_of_utf_8_as_it_is() {
        for name in ["café", "Γ", "größe", "名前", "x→y", "😀", "CÔTE"] {
            let read = read(&[name.as_bytes(), b"\r\n// na\xefve \x93so\x94\r\n"]);
            assert_eq!(read, (format!("{name}\n// naïve “so”\n"), Some("ï".into())));
        }
    }

    #[test]
    fn windows_1252_is_quiet_even_where_it_looks_like_utf_8() {
        for text in ["café", "„Maß“", "«\u{a0}café\u{a0}»", "“CAFÉ”", "é 2\u{a0}×\u{a0}3", "ÿþ!"]
        {
            let text = format!("// {text}");
            assert_eq!(read(&[&WINDOWS_1252.encode(&text).0]), (text, None));
        }
    }

    #[test]
    fn a_byte_order_mark_says_that_any_other_byte_is_stray() {
        assert_eq!(read(&[b"\xef\xbb\xbfcaf\xe9"]), ("café".into(), Some("é".into())));
    }

    #[test]
    fn broken_utf_16_is_marked() {
        let marked = |text: &str| (text.to_string(), Some("\u{fffd}".to_string()));
        assert_eq!(read(&[b"\xff\xfea\0\x00\xd8b\0"]), marked("a\u{fffd}b"));
        assert_eq!(read(&[b"\0a\0b\xdc\x00\0c"]), marked("ab\u{fffd}c"));
        assert_eq!(read(&[b"a\0b\0c"]), marked("ab\u{fffd}"));
    }

    #[test]
    fn a_long_file_has_one_warning_that_counts_its_faults() {
        let (text, warning) = decode([&b"\xc3\xa9 \xe9 "[..]; 50_000].concat(), 0);
        assert_eq!(text, "é é ".repeat(50_000));
        assert_eq!(warning.unwrap().notes, ["this is the first of 50000 such places"]);
    }
}

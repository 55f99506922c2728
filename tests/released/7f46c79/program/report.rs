//! `jiapi-report`.

use std::fmt::Debug;
use std::io;

use jiapi_report::{describe_character, Format, Sources};
use jiapi_runtime::Span;

use super::runtime::duplicate;

fn sources() -> Sources {
    let mut sources = Sources::default();
    let files: [u32; 2] = [sources.add("a.txt", "let x"), sources.add(String::from("b.txt"), String::from("a\né x"))];
    assert_eq!(files, [0, 1]);
    sources
}

#[test]
fn a_format_is_parsed() {
    assert_traits!(Format => Copy + Debug + Default + Eq + Send + Sync);
    assert_traits!(Sources => Debug + Default + Send + Sync);
    let formats: [Result<Format, String>; 3] = ["human", "short", "json"].map(str::parse);
    assert_eq!(formats, [Format::default(), Format::Short, Format::Json].map(Ok));
    assert!(Format::default() == Format::Human && "nonsense".parse::<Format>().is_err());
}

#[test]
fn a_place_counts_lines_and_characters_from_one() {
    let sources = sources();
    let (place, text): ((&str, usize, usize), &str) = (sources.locate(Span::new(1, 5..6)), sources.text(0));
    assert_eq!((place, text, sources.text(2)), (("b.txt", 2, 3), "let x", ""));
    let described: String = describe_character('“');
    assert!(described.contains("U+201C"), "{described}");
}

#[test]
fn a_diagnostic_is_rendered_in_each_format() {
    let (sources, error) = (sources(), duplicate());
    let short: String = sources.render(&error, Format::Short);
    assert_eq!(short, "b.txt:2:3: error[Duplicate]: `x` again\n");

    let human = sources.render(&error, Format::Human);
    for part in ["Duplicate", "`x` again", "é x", "a.txt", "first here", "names are global", "rename one"] {
        assert!(human.contains(part), "{part}\n{human}");
    }

    let json: serde_json::Value = serde_json::from_str(&sources.render(&error, Format::Json)).unwrap();
    let keys = ["severity", "code", "message", "file", "line", "column", "end_line", "end_column", "notes", "help"];
    assert_eq!(
        serde_json::Value::from(keys.map(|key| json[key].clone()).to_vec()),
        serde_json::json!(["error", "Duplicate", "`x` again", "b.txt", 2, 3, 2, 4, ["names are global"], ["rename one"]])
    );
    let keys = ["message", "file", "line", "column", "end_line", "end_column"];
    assert_eq!(
        serde_json::Value::from(keys.map(|key| json["labels"][0][key].clone()).to_vec()),
        serde_json::json!(["first here", "a.txt", 1, 5, 1, 6])
    );
    let (): () = sources.print(&[error][..0], Format::Short);
}

#[test]
fn a_file_is_read_in_any_of_the_encodings() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file.txt");
    let files: [&[u8]; 6] = [
        b"ab\n\xc3\xa9",
        b"\xef\xbb\xbfab\r\n\xc3\xa9",
        b"ab\r\xe9",
        b"\xff\xfea\0b\0\n\0\xe9\0",
        b"\xfe\xff\0a\0b\0\n\0\xe9",
        b"a\0b\0\n\0\xe9\0",
    ];
    let mut sources = Sources::default();
    let missing: io::Result<u32> = sources.read(&path);
    assert_eq!(missing.unwrap_err().kind(), io::ErrorKind::NotFound);
    for bytes in files {
        std::fs::write(&path, bytes).unwrap();
        let file = sources.read(path.to_str().unwrap()).unwrap();
        assert_eq!(sources.text(file), "ab\né", "{bytes:?}");
    }
}

//! Between paths and `file:` URIs.

use std::path::{Component, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The path of a file on this machine.
pub fn path_of(uri: &str) -> Option<PathBuf> {
    let rest = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?.1;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    let is_local = host.is_empty() || host == "localhost";
    let bytes: Vec<u8> = percent_decode_str(path).collect();
    #[cfg(unix)]
    return is_local
        .then(|| <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into());
    #[cfg(not(unix))]
    return String::from_utf8(bytes).ok().map(|path| match is_local {
        true => path.trim_start_matches('/').into(),
        false => format!("//{host}{path}").into(),
    });
}

pub fn uri_of(path: &Path) -> String {
    #[cfg(unix)]
    let bytes = path.as_os_str().as_encoded_bytes();
    #[cfg(not(unix))]
    let path =
        format!("/{}", path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/"));
    #[cfg(not(unix))]
    let bytes = path.as_bytes();
    format!("file://{}", percent_encode(bytes, RESERVED))
}

/// The one path of a file, however it is reached, and even if it has not been saved.
pub fn identity(path: &Path) -> PathBuf {
    let resolved = |outer: &Path| {
        let (outer, rest) = (outer.canonicalize().ok()?, path.strip_prefix(outer).ok()?);
        Some(rest.components().fold(outer, |outer, part| outer.join(part)))
    };
    tidy(&path.ancestors().find_map(resolved).unwrap_or(path.into()))
}

/// The same path from the root, without `.` and `..`.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or(path.into()).components() {
        match part {
            Component::ParentDir => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    tidy
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_comes_back_from_its_uri() {
        let path = Path::new("/a b/ü#%+.java");
        assert_eq!(uri_of(path), "file:///a%20b/%C3%BC%23%25%2B.java");
        assert_eq!(path_of(&uri_of(path)).as_deref(), Some(path));
    }

    #[test]
    fn only_a_local_file_has_a_path() {
        for uri in ["file:/a%3ab", "FILE://localhost/a:b", "file:///a%3Ab"] {
            assert_eq!(path_of(uri), Some("/a:b".into()));
        }
        assert_eq!(["untitled:1", "file://elsewhere/a", "a"].map(path_of), [None, None, None]);
    }
}

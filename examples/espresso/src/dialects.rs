//! The dialects: each is a library, and a few choices of syntax.

/// The name and text of a file in `library/`.
macro_rules! library_file {
    ($path:literal) => {
        (
            concat!("<library>/", $path),
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/library/", $path)),
        )
    };
}

/// What sets a dialect apart before it is checked.
pub struct Dialect {
    /// The name and text of each file of the library. The first has `Object`.
    pub library: &'static [(&'static str, &'static str)],
    /// Whether `String` is the keyword of a built-in type, and no name.
    pub builtin_string: bool,
    /// Whether Java's keywords for what the parser leaves out are no names.
    pub java_keywords: bool,
    /// Whether `{1, 2}` can initialize a variable without `new`.
    pub bare_elements: bool,
    /// Whether text is read as javac reads it: with Unicode escapes anywhere, with characters that
    /// a name ignores, and up to a Control-Z.
    pub java_text: bool,
    /// Whether a statement can have a label.
    pub labels: bool,
    /// Whether the tree keeps the parentheses of `(name).member`.
    pub parentheses: bool,
    /// Whether a block that is not `static` can be a member.
    pub instance_initializers: bool,
}

pub const ESPRESSO: Dialect = Dialect {
    library: &[
        library_file!("espresso/Object.java"),
        library_file!("espresso/Integer.java"),
        library_file!("espresso/Io.java"),
        library_file!("Math.java"),
        library_file!("espresso/Random.java"),
        library_file!("espresso/System.java"),
    ],
    builtin_string: true,
    java_keywords: false,
    bare_elements: false,
    java_text: false,
    labels: false,
    parentheses: false,
    instance_initializers: false,
};

pub const JAVA: Dialect = Dialect {
    library: &[
        library_file!("java/Object.java"),
        library_file!("java/Class.java"),
        library_file!("Math.java"),
        library_file!("java/PrintStream.java"),
        library_file!("java/String.java"),
        library_file!("java/System.java"),
    ],
    builtin_string: false,
    java_keywords: true,
    bare_elements: true,
    java_text: true,
    labels: true,
    parentheses: true,
    instance_initializers: true,
};

pub const SUBSET: Dialect = Dialect {
    library: &[library_file!("subset/Object.java"), library_file!("subset/String.java")],
    builtin_string: false,
    java_keywords: true,
    bare_elements: true,
    java_text: true,
    labels: false,
    parentheses: false,
    instance_initializers: false,
};

//! The part of Lua's standard library that programs can use, declared before checking.

use jiapi_runtime::Type;

use crate::adapter::Adapter;
use crate::lua::types::{ANY, Function, Library, NIL, NUMBER, STRING};
use crate::lua::{Checker, TypeKind, records::LibraryMembers};

pub fn declare(checker: &Checker<Adapter>) {
    let function = |params: &[Type], rest, result| {
        let params = params.iter().copied().collect();
        checker.intern(TypeKind::Function(Function { params, rest, result }))
    };
    let library = |name, members: &[(&str, Type)]| {
        let member = |&(label, value)| {
            checker.intern_library_members(LibraryMembers { label: checker.name(label), value })
        };
        let members = members.iter().map(member).collect();
        let library = Library { name: checker.name(name), members };
        checker.declare_variables(name, checker.intern(TypeKind::Library(library)));
    };

    checker.declare_variables("print", function(&[], Some(ANY), NIL));
    checker.declare_variables("tostring", function(&[ANY], None, STRING));
    checker.declare_variables("type", function(&[ANY], None, STRING));

    let (unary, extreme) =
        (function(&[NUMBER], None, NUMBER), function(&[NUMBER], Some(NUMBER), NUMBER));
    library(
        "math",
        &[
            ("pi", NUMBER),
            ("abs", unary),
            ("floor", unary),
            ("sqrt", unary),
            ("min", extreme),
            ("max", extreme),
        ],
    );
    library(
        "string",
        &[
            ("format", function(&[STRING], Some(ANY), STRING)),
            ("rep", function(&[STRING, NUMBER], None, STRING)),
            ("upper", function(&[STRING], None, STRING)),
        ],
    );
}

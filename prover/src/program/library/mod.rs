//! Python's builtins and standard modules, written in Python on the machine's primitives.
//!
//! They are compiled with the user's file. So a `key` function or an `__eq__` may draw and print
//! like any other code, and what the library lacks is refused, since it is not there.

use super::code::Line;
use super::source::Text;
use ruff_python_ast::{ModModule, Stmt};

/// The builtins of CPython that the library lacks.
pub const PYTHON_BUILTINS: &str = "aiter anext breakpoint bytearray bytes compile complex copyright \
    credits dir eval exec globals help id license locals memoryview open vars __import__ __file__ \
    __doc__ __debug__ __builtins__ __package__ __spec__ __loader__ __annotations__ __qualname__ \
    __module__ __build_class__ Ellipsis BaseExceptionGroup ExceptionGroup BlockingIOError \
    BrokenPipeError BufferError ChildProcessError ConnectionAbortedError ConnectionRefusedError \
    ConnectionResetError EnvironmentError FileExistsError FloatingPointError GeneratorExit \
    IndentationError InterruptedError IsADirectoryError NotADirectoryError ProcessLookupError \
    ReferenceError StopAsyncIteration SystemError TabError UnicodeDecodeError UnicodeEncodeError \
    UnicodeError UnicodeTranslateError Warning BytesWarning DeprecationWarning EncodingWarning \
    FutureWarning ImportWarning PendingDeprecationWarning ResourceWarning RuntimeWarning \
    SyntaxWarning UnicodeWarning UserWarning";

const BUILTINS: &str = concat!(
    include_str!("builtins/classes.py"),
    include_str!("builtins/exceptions.py"),
    include_str!("builtins/operators.py"),
    include_str!("builtins/iteration.py"),
    include_str!("builtins/sequences.py"),
    include_str!("builtins/numbers.py"),
    include_str!("builtins/strings.py"),
    include_str!("builtins/dicts.py"),
    include_str!("builtins/sets.py"),
    include_str!("builtins/reals.py"),
    include_str!("builtins/formatting.py"),
    include_str!("builtins/events.py"),
);

macro_rules! modules {
    ($($name:literal)*) => {
        &[("builtins", BUILTINS), $(($name, include_str!(concat!($name, ".py")))),*]
    };
}

/// Each stands after those that it imports.
const MODULES: &[(&str, &str)] = modules!(
    "random" "secrets" "sys" "time" "fractions" "string" "math" "operator" "bisect" "heapq"
    "itertools" "functools" "copy" "collections" "typing" "abc" "enum" "dataclasses"
);

pub fn has_module(name: &str) -> bool {
    MODULES.iter().any(|&(known, _)| known == name)
}

pub struct Library(Vec<(&'static str, Text<'static>, ModModule)>);

impl Library {
    pub fn parse() -> Library {
        let parse = |&(name, text)| {
            let syntax = ruff_python_parser::parse_module(text).expect("the library is Python");
            (name, Text::all_on(text, Line::Library), syntax.into_syntax())
        };
        Library(MODULES.iter().map(parse).collect())
    }

    pub fn modules(&self) -> impl Iterator<Item = (&'static str, &Text<'static>, &[Stmt])> {
        self.0.iter().map(|(name, text, syntax)| (*name, text, &syntax.body[..]))
    }
}

//! No file makes a reader panic, and a question keeps its spelling when it is read again.

use twinstack_certs::{Model, Problem, Reading, Source};

/// Reads a file alone and joined to itself. The file's length chooses the flags.
pub fn read(source: &Source) {
    let length = source.bytes().len();
    let mut reading = Reading::default();
    reading.options.actions = length.is_multiple_of(2);
    reading.options.rationalise = length.is_multiple_of(3);
    reading.normalise = length.is_multiple_of(5);
    reading.keep = length.is_multiple_of(7).then(|| "done,goal".into());
    if length.is_multiple_of(11) {
        reading = reading.for_certificate(b"TWINSTCK\x01\0\0\0");
    }
    let Ok(single) = Model::read_as(source, &reading) else { return };
    for model in [Ok(single.clone()), single.join(source)].into_iter().flatten() {
        let Some(question) = model.question() else { continue };
        if let Ok(problem) = Problem::new(model, &question) {
            assert_eq!(problem.question(), &question);
            twinstack_checker::doubts(&problem);
        }
    }
}

/// The same for a file's bytes, which may be compressed or in any encoding.
pub fn read_bytes(name: &str, bytes: &[u8]) {
    Source::from_bytes(name.to_owned(), bytes.to_vec()).iter().for_each(read);
}

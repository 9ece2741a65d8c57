//! The reader of `.ppda` files.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| twinstack_fuzz::read_bytes("m.ppda", bytes));

//! The reader of `.aut` files.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| twinstack_fuzz::read_bytes("m.aut", bytes));

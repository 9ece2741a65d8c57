//! The reader of `.umb` files.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| twinstack_fuzz::read_bytes("m.umb", bytes));

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gcdo::cli::fuzzing::import(bytes, "fjs"));

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nuget_migrate::invariants::script(bytes));

//! The C ABI, a file for each handle. The doc comments here become `include/telesum.h`.
//!
//! A pointer that may be NULL arrives as an `Option` of a reference or a box, so only strings and arrays need
//! `unsafe`. Their safety conditions are the calling rules at the top of the header.
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod call;
mod ctx;
mod expr;
mod matrix;
mod pointers;
mod poly;
mod ratfun;
mod ratsum;
mod recurrence;
mod status;
mod sum;
mod telescoper;

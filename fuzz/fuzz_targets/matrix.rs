//! Any file is read as a matrix or refused, under every option. A matrix that is printed reads as itself.
#![no_main]

use telesum::{DecimalMark, Matrix, ReadOptions, Syntax};
use telesum_fuzz::{accepted, context, within_limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let context = context();
    let mut chosen = ReadOptions::default();
    chosen.header = [None, Some(true), Some(false)][bytes.len() % 3];
    chosen.decimal = [None, Some(DecimalMark::Point), Some(DecimalMark::Comma)][bytes.len() / 3 % 3];
    for options in [ReadOptions::default(), chosen] {
        let Some(matrix) = accepted(Matrix::read(&context, bytes, &options)) else { continue };
        let text = matrix.to_expr(&context).and_then(|list| list.to_text(&context, Syntax::Plain));
        if let Some(again) = within_limits(text).and_then(|text| accepted(Matrix::parse(&context, &text))) {
            assert_eq!(again, matrix);
        }
    }
});

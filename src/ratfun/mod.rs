//! Rational functions in several variables, expanded and factored, and their behaviour under shifts.

pub(crate) mod algebraic;
mod dispersion;
mod division;
mod factored;
mod field;
mod fraction;
mod full_partial_fractions;
mod gosper_form;
mod partial_fractions;
mod principal_part;
mod quotient;
mod shift_class;

pub(crate) use dispersion::shift_distances;
pub(crate) use factored::Factored;
pub(crate) use field::{RatFuns, clear_denominators, common_denominator};
pub(crate) use fraction::RatFun;
pub(crate) use full_partial_fractions::{RootFractions, full_partial_fractions};
pub(crate) use gosper_form::GosperForm;
pub(crate) use partial_fractions::{PartialFraction, PartialFractions, partial_fractions};
pub(crate) use quotient::Quotient;
pub(crate) use shift_class::{
    BYTES_PER_TERM, Class, greatest_factorial_factors, plus, running, saturation, shift_representative,
};

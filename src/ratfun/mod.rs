//! Rational functions in several variables, expanded and factored, and their behaviour under shifts.

pub(crate) mod algebraic;
mod factored;
mod field;
mod fraction;
mod gosper_form;
mod shift_class;

pub(crate) use factored::Factored;
pub(crate) use field::{RatFuns, clear_denominators};
pub(crate) use fraction::RatFun;
pub(crate) use gosper_form::GosperForm;
pub(crate) use shift_class::shift_representative;

//! The polynomial handle: constructors and accessors.

mod arithmetic;
mod divisors;
mod interpolation;

use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;

use super::ctx::{guard, produce, tsum_ctx};
use super::expr::{syntax_from, tsum_expr};
use super::pointers::{array, handles, optional_text, owned_string, prime, required, text};
use super::ratfun::tsum_ratfun;
use super::status::tsum_status;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result};
use crate::expr::Expr;
use crate::expr::polynomial::{Polynomial, number};

/// A polynomial in named variables, over Q or a prime field. A `modulus` is a prime below 2^63, or 0 for Q. The two
/// polynomials of an operation must have the same one.
pub struct tsum_poly(Polynomial);

impl tsum_poly {
    fn boxed(polynomial: Polynomial) -> Box<Self> {
        Box::new(Self(polynomial))
    }
}

/// The values of an array of expressions, under the conditions of [`handles`].
unsafe fn numbers(pointer: *const Option<&tsum_expr>, count: usize, name: &str) -> Result<Vec<Rational>> {
    // SAFETY: the caller's promise is passed on.
    unsafe { handles(pointer, count, name) }?.into_iter().map(|expr| number(&expr.0)).collect()
}

/// The texts of an array of strings, under the conditions of [`array`] and [`text`].
unsafe fn names<'a>(pointer: *const *const c_char, count: usize) -> Result<Vec<&'a str>> {
    // SAFETY: the caller's promise is passed on.
    unsafe { array(pointer, count, "variables")?.iter().map(|&name| text(name, "a variable")).collect() }
}

/// Reads text as `tsum_expr_parse` does. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_parse(
    ctx: Option<&tsum_ctx>,
    text: *const c_char,
    modulus: u64,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let text = unsafe { self::text(text, "text") }?;
        Polynomial::parse(context, text, prime(modulus)).map(tsum_poly::boxed)
    })
}

/// The polynomial that an expression denotes, multiplied out. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_from_expr(
    ctx: Option<&tsum_ctx>,
    expr: Option<&tsum_expr>,
    modulus: u64,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        Polynomial::from_expr(context, &required(expr, "expr")?.0, prime(modulus)).map(tsum_poly::boxed)
    })
}

/// The polynomial over Q that a rational function with a constant denominator is. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_from_ratfun(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        Polynomial::from_rational_function(context, &required(ratfun, "ratfun")?.0).map(tsum_poly::boxed)
    })
}

/// The polynomial in `var` with these rational coefficients, from the constant one up. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_from_coefficients(
    ctx: Option<&tsum_ctx>,
    var: *const c_char,
    coefficients: *const Option<&tsum_expr>,
    count: usize,
    modulus: u64,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let (var, coefficients) = unsafe { (text(var, "var")?, numbers(coefficients, count, "coefficients")?) };
        Polynomial::from_coefficients(context, var, &coefficients, prime(modulus)).map(tsum_poly::boxed)
    })
}

/// As `tsum_poly_from_coefficients`, for coefficients that fit a word. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_from_int64(
    ctx: Option<&tsum_ctx>,
    var: *const c_char,
    coefficients: *const i64,
    count: usize,
    modulus: u64,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let (var, words) = unsafe { (text(var, "var")?, array(coefficients, count, "coefficients")?) };
        let coefficients: Vec<Rational> = words.iter().map(|&c| Integer::from(c).into()).collect();
        Polynomial::from_coefficients(context, var, &coefficients, prime(modulus)).map(tsum_poly::boxed)
    })
}

/// The sum of terms in any order. Term `i` has the rational coefficient `coefficients[i]`, and the exponent
/// `exponents[i * variable_count + j]` in `variables[j]`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_from_terms(
    ctx: Option<&tsum_ctx>,
    variables: *const *const c_char,
    variable_count: usize,
    exponents: *const u32,
    coefficients: *const Option<&tsum_expr>,
    term_count: usize,
    modulus: u64,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let (variables, exponents, coefficients) = unsafe {
            (
                names(variables, variable_count)?,
                array(exponents, term_count.saturating_mul(variable_count), "exponents")?,
                numbers(coefficients, term_count, "coefficients")?,
            )
        };
        let monomial = |i: usize| exponents[i * variable_count..][..variable_count].to_vec();
        let terms: Vec<_> = (0..term_count).map(monomial).zip(coefficients).collect();
        Polynomial::from_terms(context, &variables, &terms, prime(modulus)).map(tsum_poly::boxed)
    })
}

/// The polynomial with these coefficients over another field: reduced modulo a prime, or with its residues read as
/// integers. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_with_modulus(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    modulus: u64,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(poly, "poly")?.0.with_modulus(context, prime(modulus)).map(tsum_poly::boxed))
}

/// Frees a polynomial.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_free(poly: Option<Box<tsum_poly>>) {
    drop(poly);
}

/// The sum of the terms, the leading one first. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_to_expr(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(tsum_expr::boxed(required(poly, "poly")?.0.to_expr())))
}

/// A polynomial over Q as a rational function. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_to_ratfun(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(poly, "poly")?.0.to_rational_function(context).map(tsum_ratfun::boxed))
}

/// The polynomial as text in a `tsum_syntax`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_to_string(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    syntax: c_int,
    out: Option<&mut MaybeUninit<*mut c_char>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        required(poly, "poly")?.0.to_expr().to_text(context, syntax_from(syntax)?).map(owned_string)
    })
}

/// Whether two polynomials are equal and have the same modulus.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_equal(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_poly>,
    b: Option<&tsum_poly>,
    out: Option<&mut MaybeUninit<bool>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(a, "a")?.0 == required(b, "b")?.0))
}

/// The characteristic of the prime field, or 0 over Q.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_modulus(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    out: Option<&mut MaybeUninit<u64>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(poly, "poly")?.0.modulus().unwrap_or(0)))
}

/// The list of the symbols that occur, in alphabetical order. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_variables(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(tsum_expr::boxed(Expr::list(required(poly, "poly")?.0.variables().to_vec()))))
}

/// The degree in `var`, or the total degree if that is NULL; -1 for the zero polynomial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_degree(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    var: *const c_char,
    out: Option<&mut MaybeUninit<i64>>,
) -> tsum_status {
    produce(ctx, out, |_| {
        // SAFETY: the calling rules.
        let var = unsafe { optional_text(var, "var") }?;
        let poly = &required(poly, "poly")?.0;
        let degree = var.map_or_else(|| poly.total_degree(), |var| poly.degree(var).map(u64::from));
        Ok(degree.map_or(-1, |degree| degree as i64))
    })
}

/// The number of terms, none of which is zero.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_term_count(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    out: Option<&mut MaybeUninit<usize>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(poly, "poly")?.0.term_count()))
}

/// The term at an index; terms descend in lexicographic order. `exponents` has room for `capacity` items, and gets one
/// for each of `tsum_poly_variables`. The caller frees `*coefficient`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_term(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    index: usize,
    capacity: usize,
    exponents: *mut u32,
    coefficient: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    guard(ctx, |_| {
        let (poly, coefficient) = (&required(poly, "poly")?.0, required(coefficient, "coefficient")?);
        let (own, value) = poly
            .term(index)
            .ok_or_else(|| Error::InvalidArgument(format!("the index {index} is not below {}", poly.term_count())))?;
        if own.len() > if exponents.is_null() { 0 } else { capacity } {
            return Err(Error::InvalidArgument(format!("`exponents` needs room for {} items", own.len())));
        }
        // SAFETY: the calling rules, and the room that was just checked.
        own.iter().enumerate().for_each(|(i, &e)| unsafe { exponents.add(i).write(e) });
        coefficient.write(tsum_expr::boxed(Expr::rational(&value)));
        Ok(())
    })
}

/// The coefficient of `var^power`, a polynomial in the other variables. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_coefficient(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    var: *const c_char,
    power: u32,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(poly, "poly")?.0.coefficient(context, var, power).map(tsum_poly::boxed)
    })
}

//! The telescoper handle.

use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;

use super::ctx::{produce, tsum_ctx};
use super::expr::{syntax_from, tsum_expr};
use super::pointers::{handles, optional_text, owned_string, required, text};
use super::status::tsum_status;
use crate::context::Error;
use crate::telescope::{self, Proof, Telescoper, ZeilbergerOptions};

/// Polynomials c_0, ..., c_r with sum of c_i F(n+i,k) = G(n,k+1) - G(n,k), where G is the certificate times F.
/// They are coprime over Z, and c_r has a positive leading coefficient.
pub struct tsum_telescoper(Telescoper);

/// How an answer was checked.
#[repr(C)]
pub enum tsum_proof {
    TSUM_PROOF_EXACT = 0,
    /// The chance of error is at most 2^-100.
    TSUM_PROOF_PROBABILISTIC = 1,
    /// Proved, with a step that rests on a named classical theorem.
    TSUM_PROOF_TABLE = 2,
}

impl From<Proof> for tsum_proof {
    fn from(proof: Proof) -> Self {
        match proof {
            Proof::Exact => Self::TSUM_PROOF_EXACT,
            Proof::Probabilistic => Self::TSUM_PROOF_PROBABILISTIC,
            Proof::Table => Self::TSUM_PROOF_TABLE,
        }
    }
}

/// As `max_order`: no bound.
pub const TSUM_ANY_ORDER: i64 = -1;

/// Gosper's algorithm: an antidifference of the term in `k`, as a telescoper of order 0 with the coefficient 1.
/// On success `*out` is NULL if there is provably no hypergeometric one. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_telescoper_gosper(
    ctx: Option<&tsum_ctx>,
    term: Option<&tsum_expr>,
    k: *const c_char,
    out: Option<&mut MaybeUninit<Option<Box<tsum_telescoper>>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let k = unsafe { text(k, "k") }?;
        Ok(telescope::gosper(context, &required(term, "term")?.0, k)?.map(tsum_telescoper).map(Box::new))
    })
}

/// Zeilberger's algorithm: the telescoper of least order in `n` for summation over `k`. On success `*out` is NULL if
/// there is provably none, or none within `max_order` unless that is `TSUM_ANY_ORDER`. Without the certificate the
/// check is probabilistic. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_telescoper_zeilberger(
    ctx: Option<&tsum_ctx>,
    term: Option<&tsum_expr>,
    k: *const c_char,
    n: *const c_char,
    max_order: i64,
    with_certificate: bool,
    out: Option<&mut MaybeUninit<Option<Box<tsum_telescoper>>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let (k, n) = unsafe { (text(k, "k")?, text(n, "n")?) };
        let max_order = (max_order != TSUM_ANY_ORDER).then(|| usize::try_from(max_order)).transpose();
        let max_order = max_order.map_err(|_| Error::InvalidArgument("`max_order` is out of range".into()))?;
        let options = ZeilbergerOptions { certificate: with_certificate, max_order };
        Ok(telescope::zeilberger(context, &required(term, "term")?.0, k, n, &options)?
            .map(tsum_telescoper)
            .map(Box::new))
    })
}

/// Checks coefficients and a certificate from any source, exactly. `n` may be NULL if there is one coefficient.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_telescoper_verify(
    ctx: Option<&tsum_ctx>,
    term: Option<&tsum_expr>,
    k: *const c_char,
    n: *const c_char,
    coefficients: *const Option<&tsum_expr>,
    count: usize,
    certificate: Option<&tsum_expr>,
    out: Option<&mut MaybeUninit<bool>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let (k, n, coefficients) =
            unsafe { (text(k, "k")?, optional_text(n, "n")?, handles(coefficients, count, "coefficients")?) };
        let coefficients: Vec<_> = coefficients.iter().map(|c| c.0.clone()).collect();
        telescope::verify(
            context,
            &required(term, "term")?.0,
            k,
            n,
            &coefficients,
            &required(certificate, "certificate")?.0,
        )
    })
}

/// Frees a telescoper.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_telescoper_free(telescoper: Option<Box<tsum_telescoper>>) {
    drop(telescoper);
}

/// The order r.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_telescoper_order(
    ctx: Option<&tsum_ctx>,
    telescoper: Option<&tsum_telescoper>,
    out: Option<&mut MaybeUninit<usize>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(telescoper, "telescoper")?.0.order()))
}

/// How the telescoper was checked.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_telescoper_proof(
    ctx: Option<&tsum_ctx>,
    telescoper: Option<&tsum_telescoper>,
    out: Option<&mut MaybeUninit<tsum_proof>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(telescoper, "telescoper")?.0.proof().into()))
}

/// The coefficient c_index, factored. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_telescoper_coefficient(
    ctx: Option<&tsum_ctx>,
    telescoper: Option<&tsum_telescoper>,
    index: usize,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(telescoper, "telescoper")?.0.coefficient(context, index).map(tsum_expr::boxed))
}

/// The certificate, factored and in lowest terms; NULL if it was not asked for. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_telescoper_certificate(
    ctx: Option<&tsum_ctx>,
    telescoper: Option<&tsum_telescoper>,
    out: Option<&mut MaybeUninit<Option<Box<tsum_expr>>>>,
) -> tsum_status {
    produce(ctx, out, |context| Ok(required(telescoper, "telescoper")?.0.certificate(context)?.map(tsum_expr::boxed)))
}

/// The identity as text in a `tsum_syntax`, as in "F(n+1,k) - 2*F(n,k) = G(n,k+1) - G(n,k)". The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_telescoper_to_string(
    ctx: Option<&tsum_ctx>,
    telescoper: Option<&tsum_telescoper>,
    syntax: c_int,
    out: Option<&mut MaybeUninit<*mut c_char>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        required(telescoper, "telescoper")?.0.to_text(context, syntax_from(syntax)?).map(owned_string)
    })
}

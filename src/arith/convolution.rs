//! Products of long sequences of words or integers, through transforms modulo several primes.

use super::accumulator::{add_word_multiple, from_twos_complement};
use super::lanes::slices;
use super::{Integer, Ntt, Zp, prime};
use crate::context::{Limit, checkpoint, enforce_limit, parallel_map};

/// Beyond this many primes it is cheaper to cut the coefficients into words.
const MOST_PRIMES: usize = 6;
/// Transforms of this length repay a thread.
const PARALLEL_LENGTH: usize = 1 << 14;

/// The first primes of the sequence whose product exceeds `2^bits`.
fn fields_for(bits: u64) -> Vec<Zp> {
    // Each of the first primes exceeds 2^49.99, so together they fall short of 50 bits apiece by less than a bit.
    (0..=bits as usize / 50).map(prime).collect()
}

/// The convolution of `residues(field, false)` and `residues(field, true)` plus `offset` in every entry, as digits
/// in the mixed radix of the primes (Garner 1959).
fn digits<I: Iterator<Item = u64>>(
    fields: &[Zp],
    count: usize,
    offset: &Integer,
    square: bool,
    residues: impl Fn(Zp, bool) -> I + Sync,
) -> Vec<Vec<u64>> {
    enforce_limit(Limit::ResultBytes, (8 * (fields.len() * count + 2 * Ntt::length_for(count))) as u64);
    let image = |i: usize| {
        let ntt = Ntt::new(&fields[i], count).expect("the sequence of primes has the roots for any length that fits");
        let second = (!square).then(|| ntt.forward(residues(fields[i], true)));
        let mut product = ntt.convolve(ntt.forward(residues(fields[i], false)), second.as_deref(), count);
        let offset = fields[i].reduce(offset);
        product.iter_mut().for_each(|x| *x = fields[i].add(*x, offset));
        product
    };
    let mut digits: Vec<Vec<u64>> = if count >= PARALLEL_LENGTH {
        parallel_map(fields.len(), image)
    } else {
        (0..fields.len()).map(image).collect()
    };
    for (i, field) in fields.iter().enumerate().skip(1) {
        let (known, rest) = digits.split_at_mut(i);
        let mut radix = 1;
        for (digit, below) in known.iter().zip(fields) {
            // The primes are within a factor of two, so one subtraction reduces a digit.
            let reduced: Vec<u64> = digit.iter().map(|&x| field.add(x, 0)).collect();
            slices::add_multiple(field, &mut rest[0], field.neg(radix), &reduced);
            radix = field.mul(radix, field.add(below.modulus(), 0));
        }
        slices::scale(field, &mut rest[0], field.inv(radix).expect("the primes are distinct"));
    }
    digits
}

/// The product of two polynomials modulo any word; neither is empty.
pub(crate) fn convolve_residues(ring: &Zp, a: &[u64], b: &[u64]) -> Vec<u64> {
    let (count, square) = (a.len() + b.len() - 1, std::ptr::eq(a, b));
    if let Some(ntt) = Ntt::new(ring, count) {
        let second = (!square).then(|| ntt.forward(b.iter().copied()));
        return ntt.convolve(ntt.forward(a.iter().copied()), second.as_deref(), count);
    }
    let fields = fields_for(residue_product_bits(ring, a.len().min(b.len())));
    let digits = digits(&fields, count, &Integer::ZERO, square, |field, second| {
        (if second { b } else { a }).iter().map(move |&x| field.reduce_i64(x as i64))
    });
    let (mut product, mut radix) = (vec![0; count], 1);
    for (digit, field) in digits.iter().zip(&fields) {
        for (sum, &x) in product.iter_mut().zip(digit) {
            *sum = ring.reduce_wide(u128::from(x) * u128::from(radix) + u128::from(*sum));
        }
        radix = ring.mul(radix, ring.reduce_i64(field.modulus() as i64));
    }
    product
}

/// The bits of a sum of so many products of residues.
fn residue_product_bits(ring: &Zp, terms: usize) -> u64 {
    u64::from(2 * (ring.modulus().ilog2() + 1) + terms.ilog2() + 1)
}

/// The primes that [`convolve_residues`] needs when the shorter factor has this length; 0 if the ring's own will do.
pub(crate) fn transform_primes(ring: &Zp, length: usize) -> usize {
    let own = (ring.modulus() - 1).trailing_zeros() >= length.ilog2();
    if own { 0 } else { residue_product_bits(ring, length) as usize / 50 + 1 }
}

/// The product of two polynomials over Z; neither is empty.
pub(crate) fn convolve_integers(a: &[Integer], b: &[Integer]) -> Vec<Integer> {
    let height = |f: &[Integer]| f.iter().map(Integer::bits).max().unwrap_or(0).max(1);
    let (a_bits, b_bits, shorter) = (height(a), height(b), a.len().min(b.len()));
    let (count, square) = (a.len() + b.len() - 1, std::ptr::eq(a, b));
    let whole_bits = a_bits + b_bits + u64::from(shorter.ilog2()) + 1;
    let (a_words, b_words) = (a_bits.div_ceil(64) as usize, b_bits.div_ceil(64) as usize);
    // An entry of the convolution is a whole coefficient, or one of `stride` overlapping pieces, a word apart.
    let whole = whole_bits < 50 * MOST_PRIMES as u64 - 1;
    let (bits, stride) = match whole {
        true => (whole_bits, 1),
        false => (129 + u64::from((shorter * a_words.min(b_words)).ilog2()), a_words + b_words - 1),
    };
    // The offset makes every entry positive.
    let (fields, offset) = (fields_for(bits + 1), &Integer::ONE << bits);
    let digits = digits(&fields, count.saturating_mul(stride), &offset, square, |field, second| {
        let f = if second { b } else { a };
        if whole {
            return f.iter().map(|x| field.reduce(x)).collect::<Vec<_>>().into_iter();
        }
        let mut pieces = vec![0; f.len() * stride];
        for (x, slots) in f.iter().zip(pieces.chunks_mut(stride)) {
            for (slot, word) in slots.iter_mut().zip(x.words()) {
                let residue = field.reduce_wide(word.into());
                *slot = if x.is_negative() { field.neg(residue) } else { residue };
            }
        }
        pieces.into_iter()
    });
    if let ([digit], Some(offset)) = (&digits[..], offset.to_i64()) {
        return digit.iter().map(|&x| (x as i64 - offset).into()).collect();
    }
    let radices: Vec<Vec<u64>> = (0..fields.len())
        .map(|i| Integer::product(fields[..i].iter().map(|field| field.modulus().into())).words().collect())
        .collect();
    // Minus the offsets of all pieces, in two's complement.
    let length = stride + bits as usize / 64 + 2;
    let mut start = vec![0u64; length];
    start[bits as usize / 64..][..stride].fill(1 << (bits % 64));
    start.iter_mut().for_each(|word| *word = !*word);
    add_word_multiple(&mut start, 1, &[1]);
    let mut sum = start.clone();
    let coefficient = |i: usize| {
        if i.is_multiple_of(1024) {
            checkpoint();
        }
        sum.copy_from_slice(&start);
        for (digit, radix) in digits.iter().zip(&radices) {
            for (piece, &x) in digit[i * stride..][..stride].iter().enumerate() {
                add_word_multiple(&mut sum[piece..], x, radix);
            }
        }
        from_twos_complement(&mut sum)
    };
    (0..count).map(coefficient).collect()
}

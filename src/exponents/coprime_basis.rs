//! Multiplicatively independent bases for a set of integers, found without factoring them.

use crate::arith::Integer;
use crate::context::checkpoint;

/// Pairwise coprime integers above 1, none a perfect power, whose products include the given positive numbers.
pub(super) fn coprime_basis(mut pending: Vec<Integer>) -> Vec<Integer> {
    let mut basis: Vec<Integer> = Vec::new();
    while let Some(mut number) = pending.pop() {
        checkpoint();
        basis.iter().for_each(|base| _ = number.remove(base));
        if number.is_one() {
            continue;
        }
        match basis.iter().position(|base| !base.gcd(&number).is_one()) {
            Some(i) => {
                let base = basis.swap_remove(i);
                let common = base.gcd(&number);
                pending.extend([&base / &common, &number / &common, common]);
            }
            None => basis.push(least_root(number)),
        }
    }
    basis.sort();
    basis
}

fn least_root(mut number: Integer) -> Integer {
    let mut degree = 2;
    while u64::from(degree) < number.bits() {
        checkpoint();
        let root = number.root(degree);
        if root.pow(degree.into()) == number { number = root } else { degree += 1 }
    }
    number
}

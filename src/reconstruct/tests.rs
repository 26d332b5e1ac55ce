//! The engine on vectors that are known beforehand, with primes and points made unlucky on purpose.

use super::image::{Choices, image};
use super::*;
use crate::arith::lanes::for_each_kernel;
use crate::arith::{Integer, Rng, prime};
use crate::context::Context;

const VARIABLES: [usize; 4] = [0, 1, 2, 3];

struct Known {
    variables: usize,
    entries: usize,
    polys: PackedPolys,
    strategy: Strategy,
}

impl Known {
    fn new(variables: usize, vector: &[MPoly]) -> Self {
        Self {
            variables,
            entries: vector.len(),
            polys: PackedPolys::new(vector, VARIABLES.len()),
            strategy: Strategy::default(),
        }
    }

    fn with(self, vector: bool, dense: bool, delay: usize) -> Self {
        Self { strategy: Strategy { vector: Some(vector), dense, delay }, ..self }
    }
}

impl Job for Known {
    type Probe<'a> = PackedValues<'a>;
    fn variables(&self) -> &[usize] {
        &VARIABLES[..self.variables]
    }
    fn outputs(&self) -> usize {
        self.entries
    }
    fn cost(&self) -> u64 {
        PARALLEL_WORK
    }
    fn probe(&self, field: Zp) -> Attempt<PackedValues<'_>> {
        Ok(self.polys.reduce(field))
    }
    fn strategy(&self) -> Strategy {
        self.strategy
    }
}

impl Probe for PackedValues<'_> {
    fn evaluate(&mut self, point: &[Pack], vector: &mut [Pack]) -> Attempt<()> {
        self.move_to(point);
        vector.iter_mut().enumerate().for_each(|(i, value)| *value = self.coefficients(i)[0]);
        Ok(())
    }
}

/// Recovers a primitive vector, and returns how many false candidates came first.
fn recover(variables: usize, vector: &[MPoly]) -> usize {
    let mut rejected = 0;
    let found = reconstruct(&Known::new(variables, vector), |candidate, _| {
        rejected += usize::from(candidate != vector);
        Ok((candidate == vector).then_some(()))
    });
    assert_eq!(found, Ok(Some(())));
    rejected
}

fn random_vector(rng: &mut Rng, variables: usize) -> Vec<MPoly> {
    loop {
        let vector: Vec<MPoly> = (0..1 + rng.below(4)).map(|_| MPoly::random(rng, variables, 12, 7, 150)).collect();
        let content = vector.iter().fold(MPoly::zero(), |content, entry| content.gcd(entry));
        if vector[0].leading_coefficient() > &Integer::ZERO {
            return vector.iter().map(|entry| entry.checked_div(&content).unwrap()).collect();
        }
    }
}

fn linear(variable: usize, slope: impl Into<Integer>, constant: impl Into<Integer>) -> MPoly {
    &MPoly::variable(variable).scale(&slope.into()) + &MPoly::constant(constant)
}

fn first_primes(count: usize) -> Integer {
    Integer::product((0..count).map(|i| prime(i).modulus().into()))
}

#[test]
fn random_vectors_come_back_under_every_kernel() {
    for_each_kernel(|| {
        let mut rng = Rng::new(12);
        for round in 0..25 {
            recover(round % 5, &random_vector(&mut rng, round % 5));
        }
    });
}

#[test]
fn an_image_depends_on_neither_hint_nor_threads() {
    let job = Known::new(3, &random_vector(&mut Rng::new(13), 3));
    let images = [(1, &[][..]), (3, &[2, 100, 9])].map(|(threads, hint)| {
        let mut context = Context::new();
        context.set_threads(threads).unwrap();
        context.run(|| Ok(image(&job, 5, hint).map(|image| (image.support, image.coefficients)).unwrap()))
    });
    assert_eq!(images[0], images[1]);
}

#[test]
fn primes_that_kill_the_leading_term_are_outranked() {
    assert!(recover(1, &[linear(0, first_primes(3), 1), linear(0, 1, 2)]) > 0);
}

#[test]
fn primes_that_make_a_common_factor_are_outranked() {
    assert!(recover(2, &[linear(1, 1, 0), &linear(1, 1, first_primes(2)) * &linear(0, 1, 1)]) > 0);
}

#[test]
fn primes_that_kill_an_entry_or_a_term_do_no_harm() {
    recover(1, &[MPoly::constant(first_primes(2)), linear(0, 1, 1)]);
    recover(1, &[linear(0, 1, 1), &linear(0, first_primes(1), 1) * &linear(0, 1, 5)]);
    recover(1, &[linear(0, 1, 1), linear(0, prime(1).modulus(), first_primes(3) + Integer::ONE)]);
}

#[test]
fn a_pole_at_a_sample_point_is_detected() {
    let vector = [linear(0, 1, -Integer::from(Choices::new(0, 1, 2).anchors[0])), MPoly::one()];
    assert_eq!(image(&Known::new(1, &vector), 0, &[]).err(), Some(Failure::Unlucky));
    recover(1, &vector);
}

#[test]
fn a_coefficient_that_vanishes_at_an_anchor_is_detected() {
    let hidden = linear(1, 1, -Integer::from(Choices::new(0, 2, 2).anchors[1]));
    let vector = [linear(0, 1, 1), &(&hidden * &MPoly::variable_power(0, 5)) + &MPoly::one()];
    assert_eq!(image(&Known::new(2, &vector), 0, &[]).err(), Some(Failure::Unlucky));
    recover(2, &vector);
}

#[test]
fn every_strategy_gives_the_same_candidate() {
    let mut rng = Rng::new(14);
    for round in 0..24 {
        let vector = random_vector(&mut rng, round % 3 + 1);
        for (by_vector, dense, delay) in [(false, false, 0), (true, false, 0), (false, true, 21), (true, true, 9)] {
            let job = Known::new(round % 3 + 1, &vector).with(by_vector, dense, delay);
            assert_eq!(reconstruct(&job, |candidate, _| Ok((candidate == vector).then_some(()))), Ok(Some(())));
        }
    }
}

#[test]
fn a_vector_needs_fewer_points_than_one_entry() {
    for_each_kernel(|| {
        let mut rng = Rng::new(15);
        let mut entry = || (0..=96).map(|e| MPoly::term(&[e], (1 + rng.below(1000)).into())).sum::<MPoly>();
        for (entries, wanted) in [(2, 194), (3, 146), (5, 122), (9, 110), (20, 110)] {
            let vector: Vec<MPoly> = (0..entries).map(|_| entry()).collect();
            let [one, all] = [false, true].map(|v| image(&Known::new(1, &vector).with(v, false, 0), 0, &[]).unwrap());
            assert_eq!((one.line_lengths[0], all.line_lengths[0]), (194, wanted));
            assert_eq!(one.coefficients, all.coefficients);
        }
    });
}

#[test]
fn a_delay_skips_the_early_attempts() {
    let vector = [linear(0, 1, 1), MPoly::variable_power(0, 30)];
    let points = |delay| image(&Known::new(1, &vector).with(false, false, delay), 0, &[]).unwrap().points;
    assert_eq!((points(0), points(33)), (56, 33));
}

#[test]
fn entries_of_low_degree_settle_first() {
    let high = &MPoly::variable_power(1, 40) + &MPoly::one();
    let vector = [linear(0, 1, 1), high.clone(), linear(1, 2, 3), &high * &high, MPoly::constant(5)];
    assert_eq!(quickest_entries(&Known::new(2, &vector)), Ok(vec![2, 4]));
}

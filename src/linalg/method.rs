//! The choice of algorithm for a linear system.

use crate::context::{Error, Result};

/// An algorithm for linear systems. All that apply give the same answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinearMethod {
    /// Chooses by the size and kind of the system.
    #[default]
    Auto,
    /// Bareiss's elimination, in which every entry is a minor.
    FractionFree,
    /// Gauss-Jordan elimination on primitive rows with the smallest pivot, the rows in parallel.
    GaussJordan,
    /// For numbers: Cramer's determinants modulo primes, until their Chinese remainders settle.
    Multimodular,
    /// For numbers: Dixon's p-adic lifting.
    Dixon,
    /// For numbers: Pirastu's p-adic lifting modulo several primes in parallel.
    Pirastu,
    /// Cramer's determinants, from as many points and primes as their bounds demand.
    Cramer,
    /// Dense rational interpolation with early termination.
    Heuristic,
    /// Interpolates the components that settle first, substitutes them, and goes on with the smaller system.
    Recursive,
    /// Interpolates the components that settle first, and finds the others by elimination.
    Hybrid,
    /// Sparse interpolation, with the common denominator by vector rational function reconstruction.
    Vector,
    /// Zippel's sparse interpolation.
    Sparse,
}

impl LinearMethod {
    /// Every choice.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::FractionFree,
        Self::GaussJordan,
        Self::Multimodular,
        Self::Dixon,
        Self::Pirastu,
        Self::Cramer,
        Self::Heuristic,
        Self::Recursive,
        Self::Hybrid,
        Self::Vector,
        Self::Sparse,
    ];

    /// The name that options use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::FractionFree => "fraction_free",
            Self::GaussJordan => "gauss_jordan",
            Self::Multimodular => "multimodular",
            Self::Dixon => "dixon",
            Self::Pirastu => "pirastu",
            Self::Cramer => "cramer",
            Self::Heuristic => "heuristic",
            Self::Recursive => "recursive",
            Self::Hybrid => "hybrid",
            Self::Vector => "vector",
            Self::Sparse => "sparse",
        }
    }

    /// The method with this name, in which `-` may stand for `_`.
    pub fn from_name(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|method| method.name() == name.replace('-', "_")).ok_or_else(|| {
            let names = Self::ALL.iter().map(|own| own.name()).collect::<Vec<_>>().join(", ");
            Error::InvalidArgument(format!("no method for linear systems is called `{name}`; there are {names}"))
        })
    }

    /// Whether it applies to entries with parameters.
    pub fn takes_parameters(self) -> bool {
        !matches!(self, Self::Multimodular | Self::Dixon | Self::Pirastu)
    }

    /// Whether it applies to determinants. Interpolation with early termination gives a guess, which a solution's
    /// check turns into a proof; a determinant has no such check.
    pub fn proves_determinants(self) -> bool {
        !self.interpolates()
    }

    /// The options with this method, unless it does not apply to determinants.
    pub(crate) fn for_determinants(self) -> Result<LinearOptions> {
        if !self.proves_determinants() {
            let name = self.name();
            return Err(Error::Unsupported(format!(
                "the method `{name}` stops early, so it cannot prove a determinant"
            )));
        }
        Ok(self.into())
    }

    pub(super) fn interpolates(self) -> bool {
        matches!(self, Self::Heuristic | Self::Recursive | Self::Hybrid | Self::Vector | Self::Sparse)
    }
}

/// How a linear system is solved. No option changes the answer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinearOptions {
    /// The algorithm.
    pub method: LinearMethod,
    /// For rational interpolation: columns, from 0, whose unknowns are left to elimination.
    pub black_list: Vec<usize>,
    /// For rational interpolation: the points to take before the first attempt.
    pub delay: usize,
}

impl From<LinearMethod> for LinearOptions {
    fn from(method: LinearMethod) -> Self {
        Self { method, ..Self::default() }
    }
}

impl LinearOptions {
    /// Fails unless the options suit a matrix with so many columns.
    pub(crate) fn check(&self, columns: usize, has_parameters: bool) -> Result<()> {
        let name = self.method.name();
        if has_parameters && !self.method.takes_parameters() {
            return Err(Error::Unsupported(format!("the method `{name}` takes only numbers, not parameters")));
        }
        if !self.method.interpolates() && (self.delay > 0 || !self.black_list.is_empty()) {
            return Err(Error::InvalidArgument(format!(
                "a black list or a delay needs the method heuristic, recursive, hybrid, vector or sparse, not `{name}`"
            )));
        }
        if self.black_list.iter().any(|&column| column >= columns) {
            return Err(Error::InvalidArgument(format!("the black list goes beyond the {columns} column(s)")));
        }
        Ok(())
    }

    /// The options for the transposed matrix, whose unknowns the black list does not name.
    pub(super) fn for_transpose(&self) -> Self {
        Self { black_list: Vec::new(), ..*self }
    }
}

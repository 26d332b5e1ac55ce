//! The one error type.

use super::Limit;

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is no expression.
    #[error("{message} at column {column}")]
    #[non_exhaustive]
    Parse {
        /// What was expected or found.
        message: String,
        /// The place in the text, in characters from 1.
        column: usize,
    },
    /// An argument is missing, or of the wrong kind.
    #[error("{0}")]
    InvalidArgument(String),
    /// The input has no value, as with a division by zero.
    #[error("{0}")]
    Undefined(String),
    /// The input lies outside the class that the operation accepts.
    #[error("{0}")]
    Unsupported(String),
    /// The question could not be decided.
    #[error("{0}")]
    Unknown(String),
    /// The work would pass a limit of the context.
    #[error("the limit `{}` of {allowed} is too low: {}", limit.name(), shortfall(*limit, *needed))]
    Limit {
        /// The limit that was reached.
        limit: Limit,
        /// Its value.
        allowed: u64,
        /// A value that the work needs at least.
        needed: u64,
    },
    /// The call was cancelled.
    #[error("the call was cancelled")]
    Cancelled,
    /// An [`ImageDriver`](super::ImageDriver) could not read or write.
    #[error("{0}")]
    Io(String),
    /// A fault in the library. No answer is given rather than a doubtful one.
    #[error("internal error: {0}")]
    Internal(String),
}

/// How much more time or memory a call would have taken is not known.
fn shortfall(limit: Limit, needed: u64) -> String {
    match limit {
        Limit::TimeMs => "the call ran out of time".into(),
        Limit::MemoryBytes => format!("at least {needed} is needed"),
        _ => format!("{needed} is needed"),
    }
}

impl Error {
    /// A stable name for the kind of error, as the batch protocol gives it.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Parse { .. } => "parse",
            Self::InvalidArgument(_) => "invalid_argument",
            Self::Undefined(_) => "undefined",
            Self::Unsupported(_) => "unsupported",
            Self::Unknown(_) => "unknown",
            Self::Limit { .. } => "limit",
            Self::Cancelled => "cancelled",
            Self::Io(_) => "io",
            Self::Internal(_) => "internal",
        }
    }

    pub(crate) fn division_by_zero() -> Self {
        Self::Undefined("division by zero".into())
    }
}

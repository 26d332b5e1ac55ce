//! Checked passage of pointers, strings, arrays and enums across the boundary.

use std::ffi::{CStr, CString, c_char, c_int};
use std::mem::MaybeUninit;

use crate::context::{Error, Result};

/// The value behind a pointer that must not be NULL.
pub(super) fn required<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| Error::InvalidArgument(format!("`{name}` is NULL")))
}

/// Writes the one output of a call. The pointer is checked first, and is left alone if the work fails.
pub(super) fn deliver<T>(out: Option<&mut MaybeUninit<T>>, work: impl FnOnce() -> Result<T>) -> Result<()> {
    required(out, "out")?.write(work()?);
    Ok(())
}

/// The text of a C string, or `None` for NULL. The pointer must be NULL or end in a NUL.
pub(super) unsafe fn optional_text<'a>(pointer: *const c_char, name: &str) -> Result<Option<&'a str>> {
    // SAFETY: the caller vouches for a pointer that is not NULL.
    let text = (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }.to_str());
    text.transpose().map_err(|_| Error::InvalidArgument(format!("`{name}` is not UTF-8")))
}

/// As [`optional_text`], but NULL is an error.
pub(super) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str> {
    // SAFETY: the caller's promise is passed on.
    required(unsafe { optional_text(pointer, name) }?, name)
}

/// The items of a C array, which may be NULL if it is empty. Otherwise it must hold `count` items.
pub(super) unsafe fn array<'a, T>(pointer: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    required((!pointer.is_null()).then_some(()), name)?;
    if count > isize::MAX as usize / size_of::<T>() {
        return Err(Error::InvalidArgument(format!("`{name}` cannot have {count} items")));
    }
    // SAFETY: the caller vouches for the length.
    Ok(unsafe { std::slice::from_raw_parts(pointer, count) })
}

/// As [`array`], for handles, none of which may be NULL.
pub(super) unsafe fn handles<'a, T>(pointer: *const Option<&'a T>, count: usize, name: &str) -> Result<Vec<&'a T>> {
    // SAFETY: the caller's promise is passed on.
    let items = unsafe { array(pointer, count, name) }?;
    items.iter().enumerate().map(|(i, item)| item.map_or_else(|| required(None, &format!("{name}[{i}]")), Ok)).collect()
}

/// The item at an index of the caller's.
pub(super) fn item<T>(items: &[T], index: usize) -> Result<&T> {
    items.get(index).ok_or_else(|| Error::InvalidArgument(format!("the index {index} is not below {}", items.len())))
}

/// What an enum value of the caller's stands for, given each constant's meaning.
pub(super) fn choice<T: Clone>(value: c_int, meanings: &[(c_int, T)], name: &str) -> Result<T> {
    let found = meanings.iter().find(|(constant, _)| *constant == value);
    found.map(|(_, meaning)| meaning.clone()).ok_or_else(|| Error::InvalidArgument(format!("{value} is not a {name}")))
}

/// The prime of a `modulus`, in which 0 stands for Q.
pub(super) fn prime(modulus: u64) -> Option<u64> {
    (modulus != 0).then_some(modulus)
}

/// The text as a C string; a NUL inside it is written as `\0`.
pub(super) fn c_string(text: String) -> CString {
    CString::new(if text.contains('\0') { text.replace('\0', "\\0") } else { text }).unwrap_or_default()
}

/// A string for the caller to pass to `tsum_string_free`.
pub(super) fn owned_string(text: String) -> *mut c_char {
    c_string(text).into_raw()
}

/// Frees a string that the library returned, unchanged in length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_string_free(text: *mut c_char) {
    if !text.is_null() {
        // SAFETY: it came from `owned_string`.
        drop(unsafe { CString::from_raw(text) });
    }
}

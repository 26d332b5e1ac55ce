//! The floating-point state. Hosts unmask traps and change the rounding mode, and the AVX2 kernel needs the default.

/// Holds the default state until it is dropped, and then restores the host's.
pub(super) struct DefaultFloatState(u32);

impl DefaultFloatState {
    pub(super) fn enter() -> Self {
        Self(swap(DEFAULT))
    }
}

impl Drop for DefaultFloatState {
    fn drop(&mut self) {
        swap(self.0);
    }
}

/// Every trap masked, and rounding to nearest.
const DEFAULT: u32 = if cfg!(target_arch = "x86_64") { 0x1f80 } else { 0 };

#[cfg(target_arch = "x86_64")]
fn swap(state: u32) -> u32 {
    let mut old = 0u32;
    // SAFETY: both pointers are to live words, and `state` is the default or was read from the register.
    unsafe {
        std::arch::asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &raw mut old, in(reg) &raw const state, options(nostack));
    }
    old
}

/// Elsewhere no result depends on floating point, and traps are optional in the hardware.
#[cfg(not(target_arch = "x86_64"))]
fn swap(state: u32) -> u32 {
    state
}

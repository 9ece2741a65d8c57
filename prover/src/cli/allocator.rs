//! Turns the system's refusal of memory into an answer, where Rust would abort.

use crate::run::memory::refused;
use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator, which never returns without memory. Only the binary installs it.
pub struct Allocator;

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { refused() } else { block }
}

// SAFETY: every call goes to `System` unchanged, and `refused` does not unwind.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

/// Readies the process for a limit on its address space. Call it before any thread starts.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn prepare() {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
    // SAFETY: `limit` outlives the call, and `mallopt` takes plain numbers.
    unsafe {
        libc::getrlimit(libc::RLIMIT_AS, &mut limit);
        if limit.rlim_cur != libc::RLIM_INFINITY {
            // Otherwise each thread sets 64 MiB aside, however little it uses.
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
    // Stacks are mapped without the allocator, by code that panics with the system's error.
    let refusal = std::io::Error::from_raw_os_error(libc::ENOMEM).to_string();
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| match panic.payload_as_str() {
        Some(message) if message.contains(&refusal) => refused(),
        _ => report(panic),
    }));
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prepare() {}

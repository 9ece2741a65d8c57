//! Turns the system's refusal of memory into an answer, where Rust would abort, and asks for huge
//! pages under large tables.

use crate::run::memory::refused;
use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator, which never returns without memory. Only the binary installs it.
pub struct Allocator;

/// mimalloc is quicker below this size. From here on the system grows a block without a copy.
const SMALL_BLOCK: usize = 64 << 10;
/// A block this large holds at least one huge page, wherever it starts.
const LARGE_BLOCK: usize = 4 << 20;

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        refused();
    }
    if size >= LARGE_BLOCK {
        prefer_huge_pages(block, size);
    }
    block
}

/// With small pages, a large table spends a third of its time on faults and on finding its pages.
#[cfg(target_os = "linux")]
#[cold]
fn prefer_huge_pages(block: *mut u8, size: usize) {
    // SAFETY: the advice changes no content, and the block's first page is mapped as a whole.
    unsafe {
        let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        libc::madvise(block.wrapping_sub(before).cast(), before + size, libc::MADV_HUGEPAGE);
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages(_: *mut u8, _: usize) {}

/// Calls the allocator that serves blocks of a size.
macro_rules! for_size {
    ($size:expr, $($call:tt)*) => {
        if $size < SMALL_BLOCK { MiMalloc.$($call)* } else { System.$($call)* }
    };
}

// SAFETY: a block goes back to the allocator that its size names, which is the one that it came
// from, and `refused` does not unwind.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { for_size!(layout.size(), alloc(layout)) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { for_size!(layout.size(), alloc_zeroed(layout)) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if (layout.size() < SMALL_BLOCK) == (size < SMALL_BLOCK) {
            return granted(unsafe { for_size!(size, realloc(block, layout, size)) }, size);
        }
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            moved.copy_from_nonoverlapping(block, size.min(layout.size()));
            self.dealloc(block, layout);
            moved
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { for_size!(layout.size(), dealloc(block, layout)) }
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

//! The binary's allocator: quick for long searches, and with an answer where Rust would abort.

use crate::run::memory::refused;
use libmimalloc_sys::mi_is_in_heap_region;
use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering};

/// It never returns without memory. Small blocks come from mimalloc, which makes a long search a
/// fifth quicker. All others come from the system, which grows them without a copy.
pub struct Allocator;

/// A small block has fewer bytes.
const SMALL_BLOCK: usize = 64 << 10;
/// A block this large holds at least one huge page, wherever it starts.
const LARGE_BLOCK: usize = 4 << 20;
/// mimalloc takes longer to warm up than most questions take, so it waits for so many other blocks.
const BLOCKS_BEFORE_MIMALLOC: usize = 64;

/// How many blocks were not small. It only grows.
static OTHER_BLOCKS: AtomicUsize = AtomicUsize::new(0);

#[inline]
fn suits_mimalloc(size: usize) -> bool {
    size < SMALL_BLOCK && OTHER_BLOCKS.load(Ordering::Relaxed) >= BLOCKS_BEFORE_MIMALLOC
}

#[inline]
fn is_from_mimalloc(block: *mut u8, layout: Layout) -> bool {
    // SAFETY: the function takes any address, and does not read what is there.
    suits_mimalloc(layout.size()) && unsafe { mi_is_in_heap_region(block.cast()) }
}

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        refused();
    }
    if size >= SMALL_BLOCK {
        OTHER_BLOCKS.fetch_add(1, Ordering::Relaxed);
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

// SAFETY: each block goes back to the allocator that it came from, and `refused` does not unwind.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let block = match suits_mimalloc(layout.size()) {
            true => unsafe { MiMalloc.alloc(layout) },
            false => unsafe { System.alloc(layout) },
        };
        granted(block, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let block = match suits_mimalloc(layout.size()) {
            true => unsafe { MiMalloc.alloc_zeroed(layout) },
            false => unsafe { System.alloc_zeroed(layout) },
        };
        granted(block, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !is_from_mimalloc(block, layout) {
            return granted(unsafe { System.realloc(block, layout, size) }, size);
        }
        if size < SMALL_BLOCK {
            return granted(unsafe { MiMalloc.realloc(block, layout, size) }, size);
        }
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            moved.copy_from_nonoverlapping(block, layout.size());
            MiMalloc.dealloc(block, layout);
            moved
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match is_from_mimalloc(block, layout) {
            true => unsafe { MiMalloc.dealloc(block, layout) },
            false => unsafe { System.dealloc(block, layout) },
        }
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

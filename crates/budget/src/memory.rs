//! Counts the bytes that each thread holds, for the memory limit.
//!
//! The size of the process would not do: it does not fall when a stopped query frees its memory, and
//! it mixes the files that are solved side by side.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering};

/// A thread adds to the total of the process in steps of this many bytes.
const REPORTED_STEP: usize = 1 << 18;

static TOTAL: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    /// Negative in a thread that has freed what others allocated.
    static HELD: Cell<isize> = const { Cell::new(0) };
    /// What the total does not know yet.
    static UNREPORTED: Cell<isize> = const { Cell::new(0) };
}

pub(crate) fn held() -> usize {
    HELD.get().max(0) as usize
}

pub(crate) fn held_by_all() -> usize {
    TOTAL.load(Ordering::Relaxed).max(0) as usize
}

fn count(bytes: isize) {
    HELD.set(HELD.get().wrapping_add(bytes));
    UNREPORTED.set(UNREPORTED.get().wrapping_add(bytes));
    if UNREPORTED.get().unsigned_abs() >= REPORTED_STEP {
        TOTAL.fetch_add(UNREPORTED.take(), Ordering::Relaxed);
    }
}

/// The count of one thread, on its way to another that goes on with its work.
#[must_use]
pub struct Holding(isize);

impl Holding {
    pub fn hand_over() -> Self {
        Self(HELD.take())
    }

    pub fn take_over(self) {
        HELD.set(HELD.get().wrapping_add(self.0));
    }
}

/// The system's allocator, with a count. A program installs it as its `#[global_allocator]`.
pub struct Allocator;

// SAFETY: each call goes to `System` unchanged, and counting neither allocates nor unwinds.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { System.realloc(block, layout, size) }
    }
}

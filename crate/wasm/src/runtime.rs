//! What `www/lib/runtime/` needs to look after the module: its heap's size, progress and panics.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    ops::ControlFlow,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use wasm_bindgen::prelude::*;

static HEAP_BYTES: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every call goes to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HEAP_BYTES.fetch_add(layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HEAP_BYTES.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }

    #[inline(never)]
    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        HEAP_BYTES.fetch_add(size.wrapping_sub(layout.size()), Relaxed);
        unsafe { System.realloc(pointer, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The bytes in use on the engine's heap.
#[wasm_bindgen(js_name = heapBytes)]
pub fn heap_bytes() -> usize {
    HEAP_BYTES.load(Relaxed)
}

/// Passes the progress of long work to `hear`, which returns whether to go on; or to no one.
#[wasm_bindgen]
pub fn listen(hear: Option<js_sys::Function>) {
    let listener = |hear: js_sys::Function| {
        Box::new(
            move |fraction: f64| match hear.call1(&JsValue::NULL, &fraction.into()) {
                Ok(goes_on) if goes_on.is_truthy() => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            },
        ) as _
    };
    lnsum::unstable::listen(hear.map(listener));
}

/// Gives a panic its message, where a bare trap would say only "unreachable".
#[wasm_bindgen(start)]
fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let fault = js_sys::WebAssembly::RuntimeError::new(&panic.to_string());
        wasm_bindgen::throw_val(fault.into());
    }));
}

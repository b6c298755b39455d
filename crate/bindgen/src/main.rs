//! Writes the JavaScript glue and the TypeScript types for a compiled wasm module.
//!
//! This stands in for `wasm-bindgen-cli`, so that `Cargo.lock` keeps the tool and the
//! `wasm-bindgen` crate at the same version and no binary has to be downloaded.

use std::{env, error::Error};

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [input, directory, name] = arguments.as_slice() else {
        return Err("usage: lnsum-bindgen <module.wasm> <output directory> <name>".into());
    };
    Bindgen::new()
        .input_path(input)
        .out_name(name)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(false)
        .reset_state_function(true)
        .remove_producers_section(true)
        .generate(directory)?;
    Ok(())
}

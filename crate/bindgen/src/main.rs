//! Writes the JavaScript glue and the TypeScript types for a compiled wasm module.
//!
//! This stands in for `wasm-bindgen-cli`, so that `Cargo.lock` keeps the tool and the
//! `wasm-bindgen` crate at the same version and no binary has to be downloaded.

use std::{env, error::Error};

use wasm_bindgen_cli_support::Bindgen;

const USAGE: &str = "usage: lnsum-bindgen <module.wasm> <output directory> <name> [--keep-names]";

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [input, directory, name, flags @ ..] = arguments.as_slice() else {
        return Err(USAGE.into());
    };
    let keeps_names = flags.iter().any(|flag| flag == "--keep-names");
    Bindgen::new()
        .input_path(input)
        .out_name(name)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(false)
        .reset_state_function(true)
        .remove_name_section(!keeps_names)
        .remove_producers_section(true)
        .generate(directory)?;
    Ok(())
}

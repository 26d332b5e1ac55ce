//! Generates the C header into `OUT_DIR`. A test compares it with the committed `include/telesum.h`.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    // The C harness needs the triple to find its compiler.
    println!("cargo::rustc-env=TELESUM_TARGET={}", env::var("TARGET")?);

    let config = cbindgen::Config::from_file("cbindgen.toml")?;
    let mut header = Vec::new();
    cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate()?.write(&mut header);
    // Rust shares the context, because it can be cancelled during a call; to C it is something that calls change.
    let header = String::from_utf8(header)?.replace("const tsum_ctx *ctx", "tsum_ctx *ctx");
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("telesum.h"), header)?)
}

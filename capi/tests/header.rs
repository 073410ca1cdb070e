//! The header in the repository is the one that the source gives.

#[test]
fn the_header_is_up_to_date() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let (config, path) =
        (cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap(), root.join("include/selvedge.h"));
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(root.join("src/lib.rs"))
        .generate()
        .unwrap()
        .write(&mut header);
    if std::env::var_os("SELVEDGE_WRITE_HEADER").is_some() {
        std::fs::write(&path, &header).unwrap();
    }
    assert!(std::fs::read(path).unwrap() == header, "run this test with SELVEDGE_WRITE_HEADER=1");
}

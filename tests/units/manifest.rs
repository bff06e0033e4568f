//! The unit tests must see the crate as it is built. `cargo package` also needs one target within this folder.

/// Its lines up to the next empty one, without comments.
fn section<'a>(manifest: &'a str, title: &str) -> Vec<&'a str> {
    let lines = manifest.lines().skip_while(|line| *line != title).take_while(|line| !line.is_empty());
    lines.filter(|line| !line.starts_with('#')).collect()
}

#[test]
fn this_package_has_the_features_and_dependencies_of_the_crate() {
    for title in ["[features]", "[dependencies]", "[build-dependencies]"] {
        let own = section(include_str!("Cargo.toml"), title);
        assert!(own.len() > 1, "{title}");
        assert_eq!(own, section(include_str!("../../Cargo.toml"), title));
    }
}

//! The compile errors in `tests/ui`.
//!
//! The compiler that recorded them must give them word for word; `TRYBUILD=overwrite` records them
//! anew. Any other words its own parts otherwise, so there only ajar's messages are compared.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The errors are recorded with the oldest compiler that the crate supports.
const RECORDED_WITH: &str = concat!("rustc ", env!("CARGO_PKG_RUST_VERSION"), ".");

#[test]
fn mistakes_get_the_recorded_errors() {
    let mut cases = rust_files(&Path::new(ROOT).join("tests/ui"));
    cases.retain(|case| {
        !(cfg!(feature = "parallel") && case.parent().unwrap().ends_with("without_parallel"))
    });
    let version = tool("RUSTC", "rustc").arg("--version").output().unwrap().stdout;
    if version.starts_with(RECORDED_WITH.as_bytes()) {
        let suite = trybuild::TestCases::new();
        cases.iter().for_each(|case| suite.compile_fail(case.strip_prefix(ROOT).unwrap()));
        return;
    }
    let (phrases, package) = (own_phrases(), write_package(&cases));
    for case in cases {
        let recorded = fs::read_to_string(case.with_extension("stderr")).unwrap();
        let found = errors_of(&package, &case);
        let own = own_messages(&recorded, &phrases);
        assert!(found.contains("could not compile `cases`"), "{}:\n{found}", case.display());
        assert_eq!(own_messages(&found, &phrases), own, "{}:\n{found}", case.display());
    }
}

/// The comparison on other compilers must not come to compare nothing.
#[test]
fn own_messages_are_told_from_the_compilers() {
    let recorded = fs::read_to_string(Path::new(ROOT).join("tests/ui/together.stderr")).unwrap();
    assert_eq!(own_messages(&recorded, &[]).len(), recorded.matches("error: ").count());
    let recorded = fs::read_to_string(Path::new(ROOT).join("tests/ui/wrong_kinds.stderr")).unwrap();
    let own = own_messages(&recorded, &own_phrases()).concat();
    assert!(own.contains("this atom has a quantified attribute") && !own.contains("mismatched"));
}

fn tool(variable: &str, name: &str) -> Command {
    Command::new(env::var_os(variable).unwrap_or(name.into()))
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let mut paths =
        Vec::from_iter(fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()));
    paths.sort();
    let files =
        paths.into_iter().flat_map(|it| if it.is_dir() { rust_files(&it) } else { vec![it] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// For each text of a `#[diagnostic::on_unimplemented]`, its longest stretch without a type's name.
fn own_phrases() -> Vec<String> {
    let files =
        ["src", "ajar-runtime/src"].map(|it| rust_files(&Path::new(ROOT).join(it))).concat();
    let source = String::from_iter(files.iter().map(|file| fs::read_to_string(file).unwrap()));
    let attributes =
        source.split("on_unimplemented(").skip(1).filter_map(|it| it.split(")]").next());
    let texts =
        attributes.flat_map(str::lines).filter_map(|line| Some(line.split_once(" = \"")?.1));
    let stretches =
        texts.filter_map(|text| text.split(['{', '}', '"', '\\']).max_by_key(|it| it.len()));
    stretches.map(str::to_owned).collect()
}

/// What ajar says in each error, with the error's line. An error without a code is the macro's own,
/// in full. In the others, ajar's part is the `phrases`.
fn own_messages(errors: &str, phrases: &[String]) -> Vec<String> {
    let errors = format!("\n{errors}");
    let own = errors.split("\nerror").filter_map(|error| {
        let (message, rest) = error.split_once("--> ")?;
        let line = rest.split(':').nth(1)?;
        let said = match message.strip_prefix(": ") {
            Some(whole) => vec![whole.trim_end()],
            None => phrases.iter().map(String::as_str).filter(|it| error.contains(it)).collect(),
        };
        (!said.is_empty()).then(|| format!("line {line}: {}", said.join(" | ")))
    });
    let mut own = Vec::from_iter(own);
    own.sort();
    own
}

/// A package with each case as a program.
fn write_package(cases: &[PathBuf]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("diagnostics");
    let parallel = cfg!(feature = "parallel");
    let mut manifest = format!(
        "[package]\nname = 'cases'\nedition = '2024'\n[workspace]\n[dependencies]\n\
         ajar-query = {{ path = {ROOT:?}, default-features = {parallel}, features = ['io'] }}\n"
    );
    for case in cases {
        manifest += &format!("[[bin]]\nname = {:?}\npath = {case:?}\n", case.file_stem().unwrap());
    }
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::copy(Path::new(ROOT).join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    folder
}

fn errors_of(package: &Path, case: &Path) -> String {
    let mut cargo = tool("CARGO", "cargo");
    cargo.args(["check", "--offline", "--quiet", "--color=never", "--target-dir=target", "--bin"]);
    let output = cargo.arg(case.file_stem().unwrap()).current_dir(package).output().unwrap();
    String::from_utf8(output.stderr).unwrap()
}

//! Prints the figures that compare ajar with itself or with one rival: `figures [SECTION...] [FILE...]`.

mod arrays;
mod closure;
mod dense;
mod duel;
mod edits;
mod growth;
mod hand;
mod keys;
mod loops;
mod memory;
mod motifs;
mod report;
mod tensors;
mod threads;
mod vectors;

use compare::graph::{DEFAULT_EDGES, Graph};
use std::path::Path;
use std::process::ExitCode;

type Named = (String, Graph);
type Section = fn(&[Named]);

const SECTIONS: [(&str, Section); 12] = [
    ("hand", hand::print),
    ("motifs", motifs::print),
    ("tensors", |_| tensors::print()),
    ("loops", |_| loops::print()),
    ("arrays", |_| arrays::print()),
    ("keys", keys::print),
    ("edits", edits::print),
    ("vectors", |_| vectors::print()),
    ("threads", threads::print),
    ("memory", memory::print),
    ("growth", |_| growth::print()),
    ("closure", |_| closure::print()),
];

fn read(file: &String) -> Result<Named, ajar::io::Error> {
    let path = Path::new(file);
    let name = path.file_prefix().unwrap_or_default().to_string_lossy();
    Ok((name.into_owned(), Graph::read(path)?))
}

fn main() -> ExitCode {
    let is_section = |word: &String| SECTIONS.iter().any(|(name, _)| name == word);
    let (wanted, files): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(is_section);
    let mut graphs = match files.iter().map(read).collect::<Result<Vec<_>, _>>() {
        Ok(graphs) => graphs,
        Err(error) => {
            let sections = SECTIONS.map(|(name, _)| name).join(", ");
            eprintln!("error: {error}\nEach argument is an edge list or one of: {sections}");
            return ExitCode::FAILURE;
        }
    };
    if graphs.is_empty() {
        graphs.push(("generated".into(), Graph::generated(DEFAULT_EDGES)));
    }
    for (name, print) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            print(&graphs);
        }
    }
    ExitCode::SUCCESS
}

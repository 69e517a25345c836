//! The command line of an example that takes a graph file.

use crate::{Outcome, flags};
use ajar::io::{Error, Graph, GraphReader, Source};
use std::time::Instant;

/// What the user typed.
#[derive(Default)]
pub struct Arguments {
    /// All but the flags for the file, in order.
    pub words: Vec<String>,
    /// Whether `--undirected` was given.
    pub undirected: bool,
    format: GraphReader,
    encoding: Option<String>,
}

impl Arguments {
    /// Reads the program's arguments, of which at most `most_words` are not flags. For `--help`, it
    /// prints `usage` and the flags, and exits.
    pub fn from_env(usage: &str, most_words: usize) -> Outcome<Self> {
        let not_text = |word| format!("the argument {word:?} is not valid Unicode");
        let words = std::env::args_os().skip(1).map(|word| word.into_string().map_err(not_text));
        let words = words.collect::<Result<Vec<_>, _>>()?;
        // `-h` with a value is a flag of the cluster's.
        if words.iter().any(|word| word == "--help") || words.last().is_some_and(|it| it == "-h") {
            println!("usage: {usage}\n\n{}", flags::HELP);
            std::process::exit(0);
        }
        let arguments = Self::parse(words)?;
        if arguments.words.len() > most_words
            || (arguments.undirected && !usage.contains("--undirected"))
        {
            return Err(format!("usage: {usage}\nSee --help for the flags.").into());
        }
        Ok(arguments)
    }

    /// Takes the flags out of `words`. A flag's value follows it after a blank or `=`.
    pub fn parse(words: impl IntoIterator<Item = impl Into<String>>) -> Outcome<Self> {
        let (mut arguments, mut words) = (Self::default(), words.into_iter().map(Into::into));
        while let Some(word) = words.next() {
            if word == "--undirected" {
                arguments.undirected = true;
            } else if let Some(flag) = word.strip_prefix("--") {
                let (flag, value) = match flag.split_once('=') {
                    Some((flag, value)) => (flag, Some(value.to_owned())),
                    None => (flag, words.next()),
                };
                if flag == "encoding" {
                    arguments.encoding = Some(value.ok_or("--encoding needs a value; see --help")?);
                } else {
                    arguments.format = flags::apply(arguments.format, flag, value.as_deref())?;
                }
            } else {
                arguments.words.push(word);
            }
        }
        Ok(arguments)
    }

    /// Reads a graph with the flags' settings, and prints the reader's notes. An error names flags.
    pub fn read<K>(
        &self,
        path: &str,
        read: impl FnOnce(&GraphReader, Source<'_>) -> Result<Graph<K>, Error>,
    ) -> Outcome<Graph<K>> {
        let graph = read(&self.format, self.source(path));
        let graph = graph.map_err(|error| flags::for_methods(&error.to_string()))?;
        for note in graph.notes() {
            eprintln!("note: {note}");
        }
        Ok(graph)
    }

    /// A file whose reading reports its progress once a second. `-` is the standard input.
    fn source<'a>(&self, path: &'a str) -> Source<'a> {
        let mut source = match path {
            "-" => Source::reader("the standard input", std::io::stdin()),
            _ => Source::from(path),
        };
        if let Some(label) = &self.encoding {
            source = source.encoding(label);
        }
        let mut reported = Instant::now();
        source.progress(move |done, size| {
            if reported.elapsed().as_secs() >= 1 {
                reported = Instant::now();
                let whole = size.map_or(String::new(), |size| format!(" of {}", size >> 20));
                eprintln!("{path}: read {}{whole} MiB", done >> 20);
            }
        })
    }
}

//! The readers under a limit on memory. The limit holds for the whole process, so this is one test.

use ajar::io::{Duplicates, EdgeList, Error, Graph, Source};
use std::alloc::System;
use std::io::ErrorKind;

#[global_allocator]
static ALLOCATOR: cap::Cap<System> = cap::Cap::new(System, usize::MAX);

type Read = fn(Source<'_>) -> Result<usize, Error>;

fn within(megabytes: usize, text: &str, read: Read) -> Result<usize, Error> {
    ALLOCATOR.set_limit(ALLOCATOR.allocated() + (megabytes << 20)).unwrap();
    let outcome = read(Source::reader("input", text.as_bytes()));
    ALLOCATOR.set_limit(usize::MAX).unwrap();
    outcome
}

#[test]
fn memory_follows_the_result_and_running_out_is_an_error() {
    let add: Read = |file| {
        Ok(EdgeList::new()
            .read_weighted::<String, u64>(file)?
            .into_relation(Duplicates::Add)?
            .len())
    };
    let few_keys = String::from_iter((0..200_000).map(|row| format!("{} 0 1\n", row % 50)));
    assert_eq!(within(4, &few_keys, add).unwrap(), 50);

    let rows = 60_000;
    let line = |row: u64| format!("{} {} 1\n", row * 7919 % rows * 1000, row * 31 % rows * 1000);
    let text = String::from_iter((0..rows).map(line));
    let readers: [Read; 4] = [
        add,
        |file| Ok(EdgeList::new().read::<u64>(file)?.into_set()?.len()),
        |file| Ok(Graph::read(file)?.undirected()?.len() / 2),
        |file| Ok(ajar::io::GraphReader::new().bipartite(true).read(file)?.edges().len()),
    ];
    for read in readers {
        // Every limit gives the error or the rows, where a failed allocation would abort.
        let mut outcomes = (1..).step_by(2).map(|megabytes| within(megabytes, &text, read));
        let is_full = |error: &Error| error.io_kind() == Some(ErrorKind::OutOfMemory);
        assert!(outcomes.next().unwrap().is_err_and(|error| is_full(&error)));
        let found = outcomes.find(|outcome| !outcome.as_ref().is_err_and(is_full)).unwrap();
        assert!(found.unwrap() as u64 > rows * 9 / 10);
    }
}

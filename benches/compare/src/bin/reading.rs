//! Times the file readers against the `csv` crate with `parse`, on generated text in memory.

use ajar::io::{Csv, EdgeList, FromRow, Graph, MatrixMarket, Source};
use serde::Deserialize;
use std::hint::black_box;
use std::time::Instant;

const ROWS: usize = 100_000;

#[derive(Deserialize)]
#[expect(dead_code, reason = "only the reading is timed")]
struct Order {
    id: u64,
    customer: String,
    amount: f64,
}

/// `top`, and then `row` of three random numbers for each row.
fn generate(top: &str, row: impl Fn(u32, u32, f64) -> String) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut number = || random.u32(1..100_000);
    let rows = (0..ROWS).map(|_| row(number(), number(), f64::from(number()) / 100.0) + "\n");
    top.to_owned() + &String::from_iter(rows)
}

fn source(text: &str) -> Source<'_> {
    Source::reader("generated", text.as_bytes())
}

/// The quickest plain use of the crate: one record, reused.
fn with_csv<R>(text: &str, delimiter: u8, parse: impl Fn(&csv::StringRecord) -> R) -> usize {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(!text.starts_with(char::is_numeric));
    let (mut reader, mut rows) = (builder.from_reader(text.as_bytes()), Vec::new());
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).unwrap() {
        rows.push(parse(&record));
    }
    black_box(rows).len()
}

fn table<R: FromRow>(text: &str) -> usize {
    let rows = Csv::by_name(["id", "customer", "amount"]).read::<R>(source(text));
    black_box(rows.unwrap().into_vec().unwrap()).len()
}

/// The two take turns. It prints the round with the median ratio, since a busy spell hits both alike.
fn race(name: &str, ours: impl Fn() -> usize, theirs: impl Fn() -> usize) {
    let time = |read: &dyn Fn() -> usize| {
        let started = Instant::now();
        assert_eq!(read(), ROWS);
        started.elapsed().as_secs_f64() * 1e9 / ROWS as f64
    };
    let mut rounds = Vec::from_iter((0..41).map(|_| (time(&ours), time(&theirs))));
    rounds.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
    let (ours, theirs) = rounds[rounds.len() / 2];
    println!("| {name} | {ours:.0} | {theirs:.0} | {:.2} |", ours / theirs);
}

fn main() {
    println!("| File | ajar, ns a row | `csv` | Ratio |\n|---|--:|--:|--:|");
    let id = |it: &csv::StringRecord, at: usize| it[at].parse::<u64>().unwrap();
    let numbers = |it: &csv::StringRecord| (id(it, 0), id(it, 1), it[2].parse::<f64>().unwrap());
    let order =
        |it: &csv::StringRecord| (id(it, 0), it[1].to_owned(), it[2].parse::<f64>().unwrap());

    let header = "id,customer,amount\n";
    let text = &generate(header, |a, b, c| format!("{a},{b},{c}"));
    race("CSV of numbers", || table::<(u64, u64, f64)>(text), || with_csv(text, b',', numbers));
    let text = &generate(header, |a, b, c| format!("{a},\"Smith, {b}\",{c}"));
    race(
        "CSV with quoted text",
        || table::<(u64, String, f64)>(text),
        || with_csv(text, b',', order),
    );
    let wide = "id,customer,amount,day,city,note,paid,tax\n";
    let text = &generate(wide, |a, b, c| {
        format!("{a},user{b},{c},2025-01-31,Oslo,left at the door,1,{c}")
    });
    race(
        "Three of eight columns",
        || table::<(u64, String, f64)>(text),
        || with_csv(text, b',', order),
    );
    let text = &generate(header, |a, b, c| format!("{a},user{b},{c}"));
    let structs = || black_box(Csv::by_fields().read_structs::<Order>(source(text)).unwrap()).len();
    race("CSV into structs", structs, || with_csv(text, b',', order));

    let text = &generate("", |a, b, _| format!("{a}\t{b}"));
    let pairs = || with_csv(text, b'\t', |it| (id(it, 0), id(it, 1)));
    let edges = || EdgeList::new().read::<u64>(source(text)).unwrap().into_vec().unwrap();
    race("`EdgeList`", || black_box(edges()).len(), pairs);
    race("`Graph`", || black_box(Graph::read(source(text)).unwrap()).edges().len(), pairs);

    let text = &generate("", |a, b, c| format!("{a} {b} {c}"));
    let edges =
        || EdgeList::new().read_weighted::<u64, f64>(source(text)).unwrap().into_vec().unwrap();
    race("`EdgeList` with weights", || black_box(edges()).len(), || with_csv(text, b' ', numbers));
    let matrix =
        &format!("%%MatrixMarket matrix coordinate real general\n99999 99999 {ROWS}\n{text}");
    let entries =
        || MatrixMarket::read(source(matrix)).unwrap().entries::<f64>().into_vec().unwrap();
    race("`MatrixMarket`", || black_box(entries()).len(), || with_csv(text, b' ', numbers));
}

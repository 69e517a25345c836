//! The meaning of a query, taken literally: list the whole join, then aggregate from the right.

use crate::algebra::Sample;
use crate::data::{Model, Rows, cost, even};
use crate::text::{Item, Query, Step, is_attribute};

/// An atom's rows that match its constants, sorted, with columns in the order that they are bound.
struct Table<K> {
    attributes: Vec<usize>,
    rows: Rows<K>,
}

struct Join<'a, K> {
    query: &'a Query<'a>,
    model: &'a Model<K>,
    /// The attributes in the order that they are bound.
    order: &'a [&'a str],
    tables: &'a [Table<K>],
    /// The attributes of `rows`: outputs, then steps.
    layout: Vec<&'a str>,
    rows: Rows<K>,
    steps_left: usize,
}

fn place(names: &[&str], name: &str) -> usize {
    names.iter().position(|other| *other == name).expect(name)
}

/// Prefers attributes that share atoms with what is bound, only so that large inputs finish.
fn binding_order<'a>(mut open: Vec<&'a str>, atoms: &[(&str, Vec<&str>)]) -> Vec<&'a str> {
    let mut order = Vec::new();
    while !open.is_empty() {
        let links = |name: &str| {
            let holders = atoms.iter().filter(|(_, terms)| terms.contains(&name));
            holders.filter(|(_, terms)| terms.iter().any(|term| !open.contains(term))).count()
        };
        let next = (0..open.len()).rev().max_by_key(|&at| links(open[at])).unwrap();
        order.push(open.remove(next));
    }
    order
}

fn table<K: Sample>(model: &Model<K>, order: &[&str], name: &str, terms: &[&str]) -> Table<K> {
    let attributes: Vec<_> = (0..order.len()).filter(|&at| terms.contains(&order[at])).collect();
    let matches = |keys: &[u32]| {
        terms.iter().zip(keys).all(|(term, key)| match is_attribute(term) {
            true => *key == keys[place(terms, term)],
            false => *key == model.constant(term),
        })
    };
    let columns: Vec<_> = attributes.iter().map(|&at| place(terms, order[at])).collect();
    let mut rows: Rows<K> = (model.rows(name).iter().filter(|(keys, _)| matches(keys)))
        .map(|(keys, value)| (columns.iter().map(|&at| keys[at]).collect(), value.clone()))
        .collect();
    rows.sort_by(|left, right| left.0.cmp(&right.0));
    Table { attributes, rows }
}

impl<K: Sample> Join<'_, K> {
    /// `matches` holds each table's rows that agree with `bound`.
    fn extend(&mut self, bound: &mut Vec<u32>, matches: &[&[(Vec<u32>, K)]]) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        if matches.iter().any(|rows| rows.is_empty()) {
            return Some(());
        }
        if bound.len() == self.order.len() {
            let product = matches.iter().fold(K::one(), |all, rows| all.apply("prod", &rows[0].1));
            self.keep(bound, product);
            return Some(());
        }
        let column = |table: &Table<K>| table.attributes.iter().position(|&at| at == bound.len());
        let holders: Vec<_> = (self.tables.iter().enumerate())
            .filter_map(|(index, table)| Some((index, column(table)?)))
            .collect();
        let &(least, column) = holders.iter().min_by_key(|(at, _)| matches[*at].len()).unwrap();
        for run in matches[least].chunk_by(|left, right| left.0[column] == right.0[column]) {
            let (key, mut narrowed) = (run[0].0[column], matches.to_vec());
            for &(index, column) in &holders {
                let rows = matches[index];
                narrowed[index] = &rows[rows.partition_point(|row| row.0[column] < key)
                    ..rows.partition_point(|row| row.0[column] <= key)];
            }
            bound.push(key);
            self.extend(bound, &narrowed)?;
            bound.pop();
        }
        Some(())
    }

    fn keep(&mut self, bound: &[u32], mut product: K) {
        let key = |term: &str| match is_attribute(term) {
            true => bound[place(self.order, term)],
            false => self.model.constant(term),
        };
        let holds = self.query.items.iter().all(|item| match item {
            Item::Atom(..) => true,
            Item::Negated(name, terms) => {
                let keys: Vec<_> = terms.iter().map(|term| key(term)).collect();
                self.model.rows(name).binary_search_by(|row| row.0.cmp(&keys)).is_err()
            }
            Item::Comparison(left, sign, right) if sign == "!=" => key(left) != key(right),
            Item::Comparison(left, sign, right) => {
                sign.contains(['<', '=', '>'][(key(left).cmp(&key(right)) as i8 + 1) as usize])
            }
            Item::Even(left, right) => even(key(left), key(right)),
            Item::Cost(left, right) => {
                product = product.apply("prod", &cost(key(left), key(right)));
                true
            }
        });
        if holds {
            self.rows.push((self.layout.iter().map(|name| key(name)).collect(), product));
        }
    }
}

/// Aggregates the last column of sorted `rows` away.
fn aggregate<K: Sample>(rows: &Rows<K>, step: &Step<'_>, model: &Model<K>) -> Rows<K> {
    let &(operator, _, domain) = step;
    let width = rows.first().map_or(0, |row| row.0.len() - 1);
    let groups = rows.chunk_by(|left, right| left.0[..width] == right.0[..width]);
    let complete = |group: &&[(Vec<u32>, K)]| {
        !matches!(operator, "prod" | "forall") || group.len() == model.rows(domain.unwrap()).len()
    };
    let total = |group: &[(Vec<u32>, K)]| {
        let (keys, first) = &group[0];
        // No annotated item has a quantified attribute, so such a group has only one value.
        let rest = if matches!(operator, "exists" | "forall") { &[] } else { &group[1..] };
        let value = rest.iter().fold(first.clone(), |all, row| all.apply(operator, &row.1));
        (keys[..width].to_vec(), value)
    };
    groups.filter(complete).map(total).collect()
}

/// For each group of the result, ascending by outputs, its annotation and every row that may stand
/// for it. There are several only where `argmax` has ties. Gives `None` past `steps` of work.
pub fn evaluate<K: Sample>(
    query: &Query<'_>,
    model: &Model<K>,
    steps: usize,
) -> Option<Vec<(Vec<Vec<u32>>, K)>> {
    let written = query.items.iter().filter_map(|item| match item {
        Item::Atom(name, terms) => Some((*name, terms.clone())),
        _ => None,
    });
    let domains = query.steps.iter().filter_map(|&(_, name, domain)| Some((domain?, vec![name])));
    let atoms: Vec<_> = written.chain(domains).collect();
    let layout: Vec<_> =
        query.outputs.iter().copied().chain(query.steps.iter().map(|step| step.1)).collect();
    let order = &binding_order(layout.clone(), &atoms);
    let tables: &Vec<_> =
        &atoms.iter().map(|(name, terms)| table(model, order, name, terms)).collect();
    let mut join = Join { query, model, order, tables, layout, rows: vec![], steps_left: steps };
    join.extend(&mut vec![], &tables.iter().map(|table| &table.rows[..]).collect::<Vec<_>>())?;

    let Join { mut rows, layout, .. } = join;
    rows.sort_by(|left, right| left.0.cmp(&right.0));
    let (witnessed, plain): (Vec<&Step<'_>>, _) =
        query.steps.iter().partition(|step| step.0.starts_with("arg"));
    let rows = plain.iter().rev().fold(rows, |rows, step| aggregate(&rows, step, model));
    let columns: Vec<_> = query.columns.iter().flatten().map(|name| place(&layout, name)).collect();
    let width = query.outputs.len();
    let best = |group: &[(Vec<u32>, K)]| {
        let values = group.iter().map(|row| row.1.clone());
        let best = values.reduce(|best, value| best.apply(witnessed[0].0, &value)).unwrap();
        let ties = group.iter().filter(|row| row.1 == best);
        (ties.map(|row| columns.iter().map(|&at| row.0[at]).collect()).collect(), best)
    };
    Some(rows.chunk_by(|left, right| left.0[..width] == right.0[..width]).map(best).collect())
}

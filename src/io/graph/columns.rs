//! Chooses the columns of an edge list that hold the ids and the weight.

use super::builder::{Builder, Ids};
use super::sample::{Row, field, share_values};
use super::{GraphReader, vocabulary};
use crate::io::Error;
use crate::io::decimal_mark::has_decimal_comma;
use crate::io::error::excerpt;
use crate::io::records::Records;

pub(super) struct Columns {
    pub ends: [usize; 2],
    weight: usize,
    /// The weight is under this key, in one of networkx's dictionaries.
    key: Option<String>,
}

fn listed(names: &[String]) -> String {
    Vec::from_iter(names.iter().take(30).map(|name| excerpt(name))).join(", ")
}

/// The column that the caller means by a name, or by a number counted from 1.
fn find(column: &str, names: &[String]) -> Result<usize, String> {
    let by_name = |same: fn(&str, &str) -> bool| names.iter().position(|name| same(name, column));
    let by_number = || column.parse::<usize>().ok()?.checked_sub(1);
    by_name(str::eq).or_else(|| by_name(str::eq_ignore_ascii_case)).or_else(by_number).ok_or_else(
        || {
            let among = match names {
                [] => "; the file has no header, so give a number from 1".to_owned(),
                _ => format!(" among {}", listed(names)),
            };
            format!("no column is named {column:?}{among}")
        },
    )
}

fn find_ends(names: &[String], body: &[Row]) -> Result<[usize; 2], String> {
    if names.is_empty() {
        return Ok([0, 1]);
    }
    // A first column `id` numbers the edges if two more can be their ends, and it is not one itself.
    let numbers_edges = |at: usize| {
        let is_an_end = share_values(body, [0, 1]) && !share_values(body, [1, 2]);
        at == 0 && names[0].eq_ignore_ascii_case("id") && names.len() > 2 && !is_an_end
    };
    let mut ids =
        (0..names.len()).filter(|&at| !vocabulary::is_not_an_id(&names[at]) && !numbers_edges(at));
    let first_two = ids.next().zip(ids.next()).map(<[usize; 2]>::from);
    match (vocabulary::ends(names), first_two) {
        // In `user,friend,from,to`, the names that look like ends are those of dates.
        (Some(named), Some(first))
            if !first.iter().any(|at| named.contains(at)) && share_values(body, first) =>
        {
            None
        }
        (named, first) => named.or(first),
    }
    .ok_or_else(|| {
        let fix = "choose them with `GraphReader::ends`";
        format!("it is not clear which two of {} hold an edge's ids; {fix}", listed(names))
    })
}

fn find_weight(names: &[String], ends: [usize; 2], width: usize) -> Result<usize, String> {
    let others = Vec::from_iter((0..names.len().max(width)).filter(|at| !ends.contains(at)));
    let named = Vec::from_iter(others.iter().copied().filter(|&at| !field(names, at).is_empty()));
    match (&others[..], &named[..]) {
        ([], _) => Err("the edges have no weights".into()),
        ([first, ..], _) if names.is_empty() => Ok(*first),
        (_, [only]) => Ok(*only),
        _ => vocabulary::weight(names, &named).ok_or_else(|| {
            let fix = "choose it with `GraphReader::weight`";
            format!("it is not clear which of {} holds the weights; {fix}", listed(names))
        }),
    }
}

/// The value of `key` in a Python dictionary such as `{'colour': 'red', 'weight': 0.5}`.
fn lookup<'d>(dictionary: &'d str, key: &str) -> Option<&'d str> {
    let after = |quote: char| Some(dictionary.split_once(&format!("{quote}{key}{quote}:"))?.1);
    let value = after('\'').or_else(|| after('"'))?.split([',', '}']).next()?.trim();
    // NumPy's numbers print as `np.float64(0.5)`.
    Some(value.strip_suffix(')').and_then(|call| call.split_once('(')).map_or(value, |it| it.1))
}

impl Columns {
    /// `names` is empty if the file has no header.
    pub fn choose(
        options: &GraphReader,
        names: &[String],
        body: &[Row],
        needs_weight: bool,
    ) -> Result<Self, String> {
        let ends = match &options.ends {
            Some([source, target]) => [find(source, names)?, find(target, names)?],
            None => find_ends(names, body)?,
        };
        let has_dictionaries =
            names.is_empty() && body.first().is_some_and(|it| field(it, 2).starts_with('{'));
        let weight = match &options.weight {
            _ if !needs_weight || has_dictionaries || body.is_empty() => 2,
            Some(column) => find(column, names)?,
            None => find_weight(names, ends, body.iter().map(Vec::len).max().unwrap_or(0))?,
        };
        let key = options.weight.as_deref().unwrap_or("weight").to_owned();
        Ok(Self { ends, weight, key: (needs_weight && has_dictionaries).then_some(key) })
    }

    /// Tells `builder` what the header and the first rows say of these columns.
    pub fn prepare<K>(
        &self,
        options: &GraphReader,
        names: &Row,
        body: &[Row],
        builder: &mut Builder<K>,
    ) {
        let [source, target] = self.ends.map(|at| field(names, at));
        if names.len() > 2 {
            builder.note(format!("edges go from {} to {}", excerpt(source), excerpt(target)));
        }
        if options.bipartite.is_none()
            && builder.ids == Ids::Numbers
            && vocabulary::are_two_kinds([source, target])
        {
            builder.separate_sides([source, target], "the header names two kinds of things");
        }
        if !builder.weights.are_read {
            return;
        }
        if self.key.is_some() {
            builder.mark.comma = Some(false);
        } else if names.len() > 2 {
            builder.note(format!("the weights are in {}", excerpt(field(names, self.weight))));
        }
        for row in body {
            builder.mark.observe(field(row, self.weight));
            builder.mark.doubts_points |= row.iter().any(|field| has_decimal_comma(field));
        }
    }

    /// The weight of the current record.
    #[inline(always)]
    pub fn weight<K>(&self, records: &Records<'_>, builder: &mut Builder<K>) -> Result<K, Error> {
        let mut text = records.get(self.weight);
        if let Some(key) = &self.key {
            text = lookup(text, key).ok_or_else(|| {
                let cause = format!(
                    "{} has no {key:?}; name the key with `GraphReader::weight`",
                    excerpt(text)
                );
                records.error(cause).in_column(self.weight)
            })?;
        }
        builder.weight(&records.text, self.weight, text)
    }
}

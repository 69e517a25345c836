//! Evaluates a query's text by the definition: join everything, then aggregate from the right.

use std::collections::BTreeMap;

pub type Rows = BTreeMap<Vec<u32>, i128>;

/// The rows are over the outputs, in order of first appearance. `argmax` counts as `max`, and an
/// attribute in `fixed` is replaced by its value. Attributes are single letters.
pub fn evaluate(text: &str, relations: &[(&str, &Rows)], fixed: &[(&str, u32)]) -> Rows {
    let (ordering, items) = text.split_once(':').unwrap();
    let (mut steps, mut operator) = (Vec::new(), "");
    for word in words(ordering) {
        if word.len() > 1 {
            operator = word;
        } else {
            steps.push((operator, word));
        }
    }
    let (mut names, mut joined) = (Vec::new(), Rows::from([(Vec::new(), 1)]));
    for item in items.split(')').map(words).filter(|item| !item.is_empty()) {
        let rows = relations.iter().find(|(name, _)| *name == item[0]).unwrap().1;
        let slots: Vec<Result<u32, usize>> = (item[1..].iter())
            .map(|&term| {
                let value = fixed.iter().find(|(name, _)| *name == term).map(|&(_, value)| value);
                value.or(term.parse().ok()).ok_or_else(|| {
                    names.extend((!names.contains(&term)).then_some(term));
                    names.iter().position(|name| *name == term).unwrap()
                })
            })
            .collect();
        let pairs = joined.iter().flat_map(|left| rows.iter().map(move |right| (left, right)));
        joined = pairs
            .filter_map(|((known, product), (key, value))| {
                Some((extend(known, &slots, key)?, product * value))
            })
            .collect();
    }
    for (operator, attribute) in steps.into_iter().rev() {
        let Some(place) = names.iter().position(|name| *name == attribute) else { continue };
        names.remove(place);
        let mut groups = Rows::new();
        for (mut key, value) in joined {
            key.remove(place);
            let combine = |total: &mut i128| *total = combine(operator, *total, value);
            groups.entry(key).and_modify(combine).or_insert(value);
        }
        joined = groups;
    }
    joined
}

fn words(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|w| !w.is_empty()).collect()
}

/// A slot is a constant, or else the place of an attribute in `known` or just past it.
fn extend(known: &[u32], slots: &[Result<u32, usize>], key: &[u32]) -> Option<Vec<u32>> {
    let mut added = Vec::new();
    for (&slot, &value) in slots.iter().zip(key) {
        let bound = |place: usize| known.iter().chain(&added).nth(place).copied();
        match slot.map_or_else(bound, Some) {
            Some(wanted) if wanted != value => return None,
            Some(_) => {}
            None => added.push(value),
        }
    }
    Some([known, &added].concat())
}

pub fn gcd(left: i128, right: i128) -> i128 {
    if right == 0 { left } else { gcd(right, left % right) }
}

fn combine(operator: &str, left: i128, right: i128) -> i128 {
    match operator {
        "sum" => left + right,
        "max" | "argmax" => left.max(right),
        "min" | "argmin" => left.min(right),
        "Gcd" => gcd(left, right),
        other => panic!("unknown operator {other}"),
    }
}

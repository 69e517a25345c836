//! The words that the headers of edge lists use.

use crate::io::field::is_digits;

/// The words for the two ends of an edge, the surest first.
const ENDS: [[&str; 2]; 10] = [
    ["source src", "target destination dest dst tgt trg"],
    ["from", "to"],
    ["origin", "destination dest"],
    ["sender", "receiver recipient"],
    ["follower", "followee followed following"],
    ["citing", "cited"],
    ["parent", "child"],
    ["subject", "object"],
    ["head", "tail"],
    ["start", "end"],
];

/// These name the ends as well, as in `node_1` or `geneB`, but they are also common as ids.
const MARKS: [[&str; 2]; 5] = [["u", "v"], ["i", "j"], ["1", "2"], ["a", "b"], ["0", "1"]];

const WEIGHTS: [&str; 2] =
    ["weight weights", "w cost length distance dist capacity value score rating"];
const NOT_IDS: &str = "index idx edge row time timestamp date year type label count";
const PEOPLE: &str = "user customer author actor person student member";
const THINGS: &str =
    "item movie film product book song track artist paper group tag post business course";
const OTHER_NODES: &str = "id name node vertex friend follows neighbor neighbour contact";

/// The words of a column's name in lower case: `FromNodeId` has `from`, `node` and `id`.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in name.chars() {
        if (c.is_uppercase() && last.is_lowercase()) || c.is_numeric() != last.is_numeric() {
            spaced.push(' ');
        }
        spaced.extend(if c.is_alphanumeric() { c } else { ' ' }.to_lowercase());
        last = c;
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Whether `word` is in `list`, perhaps with `id` after it, as in `userid`.
fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| word.strip_prefix(known).is_some_and(|it| matches!(it, "" | "id")))
}

fn mentions(name: &str, list: &str) -> bool {
    words(name).iter().any(|word| is_in(list, word))
}

/// The columns that have the two words of a pair, and otherwise the same words, which it also gives.
fn find_pair(names: &[String], lists: [&str; 2]) -> Option<([usize; 2], Vec<String>)> {
    let [sources, targets] = lists.map(|list| {
        let with_word = names.iter().take(100).enumerate().filter_map(|(column, name)| {
            let mut others = words(name);
            others.remove(others.iter().rposition(|word| is_in(list, word))?);
            Some((column, others))
        });
        Vec::from_iter(with_word)
    });
    sources.into_iter().find_map(|(source, others)| {
        let (target, _) = targets.iter().find(|it| it.0 != source && it.1 == others)?;
        Some(([source, *target], others))
    })
}

/// The columns that a header names as the source and the target.
pub(super) fn ends(names: &[String]) -> Option<[usize; 2]> {
    ENDS.into_iter().chain(MARKS).find_map(|lists| Some(find_pair(names, lists)?.0))
}

/// Whether `row` has words like `source` and `target`, which are seldom ids.
pub(super) fn names_ends(row: &[String]) -> bool {
    ENDS.into_iter().any(|lists| find_pair(row, lists).is_some())
}

/// Whether `row` starts like `person,friend`, or like `gene1,gene2` above `ids` that are not `gene7`.
pub(super) fn may_name_ends<'v>(row: &[String], mut ids: impl Iterator<Item = &'v str>) -> bool {
    let is_known = |word: &String| [PEOPLE, THINGS, OTHER_NODES].iter().any(|it| is_in(it, word));
    let is_noun = |name: &String| !name.is_empty() && words(name).iter().all(is_known);
    let stem = MARKS.into_iter().find_map(|lists| find_pair(row, lists)?.1.into_iter().next());
    let has_own_stem =
        stem.is_some_and(|it| !is_digits(&it) && !ids.any(|id| words(id).contains(&it)));
    has_own_stem || row.get(..2).is_some_and(|names| names.iter().all(is_noun))
}

/// Whether a column with this name holds something else than nodes.
pub(super) fn is_not_an_id(name: &str) -> bool {
    let words = words(name);
    let is_other = |word: &String| is_in(NOT_IDS, word) || WEIGHTS.iter().any(|it| is_in(it, word));
    words.first().is_none_or(|first| is_other(first) || first == "unnamed")
}

/// The one of `columns` that the header names as the weight.
pub(super) fn weight(names: &[String], columns: &[usize]) -> Option<usize> {
    WEIGHTS.into_iter().find_map(|list| {
        let named = Vec::from_iter(columns.iter().filter(|&&at| mentions(&names[at], list)));
        (named.len() == 1).then(|| *named[0])
    })
}

/// Whether one name is for people and the other for things, as in `userId` and `movieId`.
pub(super) fn are_two_kinds(names: [&str; 2]) -> bool {
    let kinds = names.map(|name| [PEOPLE, THINGS].map(|list| mentions(name, list)));
    matches!(kinds, [[true, false], [false, true]] | [[false, true], [true, false]])
}

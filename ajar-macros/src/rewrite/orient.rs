//! Rule **orient**: finds each match once, from the attribute whose key has the highest degree.
//!
//! Laws, for any total order of keys, and any set of attributes:
//!
//! - If those attributes all differ, a pattern is the sum over their orders of the pattern with `<`.
//! - A pattern is the sum, over the subsets that take the greatest key, of the pattern with that
//!   subset merged and the others less.
//!
//! Automorphisms make many of those terms alike, so few remain. They then differ only in which of
//! their attributes are the result's key, and one nest of loops credits its matches to all of them.
//! The order is by degree, which keeps the rows of lesser keys short.
//!
//! Example: triangles by node are twice the triangles `A < B < C`, credited to `A`, `B` and `C`.
//!
//! Conditions: the pattern is cyclic and has one graph, whose atoms join different keys. Its other
//! factors have one attribute, or are `!=`. Its key is empty, one attribute, or one of the atoms.

use super::isomorphism::{are_interchangeable, can_swap, isomorphism};
use super::pattern::{Attributes, Pattern, less, members, set_of, subsets};
use super::ratio::Ratio;
use super::rewriter::GraphRelation;
use crate::algebra::Factor;
use crate::check::Comparator;
use ajar_plan::Attribute;

/// Orders are listed only if there are no more than an 8-clique with two outputs has.
const MOST_ORDERS: usize = 56;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    /// Orders these attributes, which are all linked to each other.
    Order(Attributes),
    /// Makes one of these attributes the greatest. In a cycle its loop is then the outermost.
    Top { among: Attributes, is_cycle: bool },
}

/// A pattern without a key, whose comparisons are of ranks.
pub struct Oriented {
    pub pattern: Pattern,
    /// Each key that its matches are added to, and how often.
    pub credits: Vec<(Vec<Attribute>, Ratio)>,
    pub outermost: Option<Attribute>,
}

/// How to orient a pattern that no single attribute or atom separates, if the conditions hold.
pub fn method(pattern: &Pattern, graph: &GraphRelation) -> Option<Method> {
    let is_allowed = |factor: &Factor| {
        factor.distinct_attributes().len() == 1
            || graph.is_read_by(factor)
            || factor.comparator() == Some(Comparator::NotEqual)
    };
    let can_credit = match pattern.key[..] {
        [] | [_] => true,
        [from, to] if graph.is_symmetric() => {
            are_interchangeable(pattern, &[from, to], &[to, from])
        }
        [_, _] => true,
        _ => false,
    } && (pattern.key.len() < 2
        || pattern.has(&graph.edge(pattern.key[0], pattern.key[1])));
    let (all, linked) = (pattern.attributes(), pattern.neighbours(|it| graph.has_edge(it)));
    let has_tail = members(all).any(|member| linked[member].count_ones() < 2);
    if has_tail || !can_credit || !pattern.factors.iter().all(is_allowed) {
        return None;
    }
    let is_clique = |set: Attributes| members(set).all(|it| (linked[it] | 1 << it) & set == set);
    if is_clique(all) {
        // Without symmetry, each order is a term of its own, and together they save nothing.
        let classes = swap_classes(&pattern.with_key(&[]), all);
        let most_orders = if all.count_ones() > 3 { all.count_ones() as usize } else { 1 };
        let pays = all.count_ones() > 2 && count_orders(&classes) <= most_orders;
        return pays.then_some(Method::Order(all));
    }
    if members(all).all(|member| linked[member].count_ones() == 2) {
        return Some(Method::Top { among: all, is_cycle: true });
    }
    let orbit = |own| members(all).filter(move |&it| are_interchangeable(pattern, &[own], &[it]));
    let orbits = members(all).map(|own| set_of(&orbit(own).collect::<Vec<_>>()));
    let busiest = |&orbit: &Attributes| linked[orbit.trailing_zeros() as usize].count_ones();
    let among = orbits.filter(|orbit| orbit.count_ones() > 1).max_by_key(busiest)?;
    let is_ordered = is_clique(among) && swap_classes(&pattern.with_key(&[]), among).len() == 1;
    Some(if is_ordered { Method::Order(among) } else { Method::Top { among, is_cycle: false } })
}

pub fn orient(pattern: &Pattern, method: Method, graph: &GraphRelation) -> Option<Vec<Oriented>> {
    let mut terms = Vec::new();
    match method {
        Method::Order(attributes) => {
            let mut classes = swap_classes(pattern, attributes);
            (count_orders(&classes) <= MOST_ORDERS).then_some(())?;
            let times = classes.iter().map(|class| factorial(class.len())).product::<usize>();
            for_each_order(&mut classes, &mut Vec::new(), &mut |order| {
                let before = |at: usize| order[..at].iter().map(move |&it| less(it, order[at]));
                let term = pattern.with((0..order.len()).flat_map(before));
                collect(&mut terms, term, Ratio::whole(times as i64), None, graph);
            });
        }
        Method::Top { among, is_cycle } => {
            let can_tie = |&tied: &Attributes| tied != 0 && graph.are_on_one_side(pattern, tied);
            for tied in subsets(among).filter(can_tie) {
                let top = tied.trailing_zeros() as usize;
                let lesser = members(among & !tied).map(|other| less(other, top));
                let term = pattern.merged(&[tied]).and_then(|merged| merged.with(lesser));
                collect(&mut terms, term, Ratio::ONE, is_cycle.then_some(top), graph);
            }
        }
    }
    Some(terms)
}

/// Adds a term to the one that is like it but for its key, as a credit.
fn collect(
    terms: &mut Vec<Oriented>,
    term: Option<Pattern>,
    mut times: Ratio,
    outermost: Option<Attribute>,
    graph: &GraphRelation,
) {
    let Some(mut pattern) = term else { return };
    let mut key = std::mem::take(&mut pattern.key);
    let mut known = terms.iter().enumerate();
    let place = match known.find_map(|(at, it)| Some((at, isomorphism(&pattern, &it.pattern)?))) {
        Some((place, renaming)) => {
            key.iter_mut().for_each(|attribute| *attribute = renaming[*attribute]);
            place
        }
        None => {
            terms.push(Oriented { pattern, credits: Vec::new(), outermost });
            terms.len() - 1
        }
    };
    let Oriented { pattern, credits, .. } = &mut terms[place];
    let mut keys = vec![key.clone()];
    if key.len() == 2 && graph.is_symmetric() {
        // Such a credit goes to both directions of its row.
        times = times * Ratio::new(1, 2);
        keys.push(vec![key[1], key[0]]);
    }
    let has_symmetries = has_unordered_pair(pattern);
    let is_same = |known: &[Attribute], key: &Vec<Attribute>| {
        known == key || (has_symmetries && are_interchangeable(pattern, known, key))
    };
    match credits.iter_mut().find(|(known, _)| keys.iter().any(|key| is_same(known, key))) {
        Some((_, total)) => *total = *total + times,
        None => credits.push((key, times)),
    }
}

/// False if comparisons order all attributes, so that none can stand for another.
fn has_unordered_pair(pattern: &Pattern) -> bool {
    let (all, above) = (pattern.attributes(), pattern.greater_attributes());
    let ordered_pairs: u32 = above.iter().map(|greater| greater.count_ones()).sum();
    2 * ordered_pairs < all.count_ones() * (all.count_ones() - 1)
}

/// Groups `attributes` so that any two in a group can be swapped. Those of the key stay alone.
fn swap_classes(pattern: &Pattern, attributes: Attributes) -> Vec<Vec<Attribute>> {
    let mut classes: Vec<Vec<Attribute>> = Vec::new();
    for attribute in members(attributes) {
        let fits = |class: &&mut Vec<Attribute>| {
            set_of(&[class[0], attribute]) & set_of(&pattern.key) == 0
                && can_swap(pattern, class[0], attribute)
        };
        match classes.iter_mut().find(fits) {
            Some(class) => class.insert(0, attribute),
            None => classes.push(vec![attribute]),
        }
    }
    classes
}

fn factorial(count: usize) -> usize {
    (1..=count).product()
}

/// The orders that differ by more than swaps within classes.
fn count_orders(classes: &[Vec<Attribute>]) -> usize {
    let all = factorial(classes.iter().map(Vec::len).sum());
    classes.iter().fold(all, |orders, class| orders / factorial(class.len()))
}

fn for_each_order(
    classes: &mut [Vec<Attribute>],
    prefix: &mut Vec<Attribute>,
    visit: &mut impl FnMut(&[Attribute]),
) {
    if classes.iter().all(Vec::is_empty) {
        visit(prefix);
    }
    for class in 0..classes.len() {
        if let Some(next) = classes[class].pop() {
            prefix.push(next);
            for_each_order(classes, prefix, visit);
            classes[class].extend(prefix.pop());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::oracle::{assert_same_graph, rewritten};
    use crate::algebra::Work;

    /// For each ranked node, how often it credits each of its keys.
    fn credits(query: &str, symmetric: bool) -> Vec<Vec<i64>> {
        let variant = rewritten(query, symmetric);
        assert_same_graph(query, &variant.graph, symmetric);
        let ranked = variant.graph.nodes.iter().filter_map(|node| match &node.work {
            Work::Ranked { credits, .. } => Some(credits.iter().map(|it| it.times).collect()),
            _ => None,
        });
        ranked.collect()
    }

    #[test]
    fn a_clique_is_one_nest_that_credits_every_node_or_edge() {
        let clique = "e(A, B), e(A, C), e(A, D), e(B, C), e(B, D), e(C, D), distinct A B C D";
        assert_eq!(credits(&format!("sum A, B, C, D : {clique}"), true), [[]]);
        assert_eq!(credits(&format!("sum B, C, D : {clique}"), true), [[1; 4]]);
        assert_eq!(credits(&format!("sum C, D : {clique}"), true), [[1; 6]]);
    }

    #[test]
    fn a_cycle_starts_from_its_greatest_key() {
        let square = "e(A, B), e(B, C), e(C, D), e(D, A), distinct A B, distinct B C, distinct C D, distinct D A";
        // The second node has the walks that come back to their greatest key halfway.
        assert_eq!(credits(&format!("sum A, B, C, D : {square}"), true).len(), 2);
        assert_eq!(credits(&format!("sum B, C, D : {square}"), true), [vec![1, 2, 1], vec![1, 1]]);
        assert_eq!(credits(&format!("sum C, D : {square}"), false).len(), 4);
        let butterfly = "e(A, C), e(A, D), e(B, C), e(B, D)";
        assert_eq!(credits(&format!("sum B, C, D : {butterfly}"), false).len(), 4);
    }

    #[test]
    fn other_patterns_break_the_symmetry_that_they_have() {
        for query in [
            "sum A, B, C, D, E : e(A, B), e(B, C), e(A, C), e(A, D), e(B, D), e(C, D), e(A, E), e(B, E), e(C, E), distinct A B C D, distinct A B C E",
            "sum A, B, C, D, E : e(A, C), e(A, D), e(A, E), e(B, C), e(B, D), e(B, E)",
            "sum C, D, E : e(A, B), e(B, C), e(C, D), e(D, E), e(E, A), distinct A B C D E",
        ] {
            assert!(!credits(query, query.contains("distinct")).is_empty(), "{query}");
        }
    }
}

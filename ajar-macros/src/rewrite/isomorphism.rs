//! Finds the renamings of attributes that turn one pattern into another, or into itself.

use super::MOST_ATTRIBUTES;
use super::pattern::{Attributes, Pattern, Renaming, UNCHANGED, is_symmetric, members};
use crate::algebra::{Factor, Kind};
use crate::sorting::Arrange;
use ajar_plan::Attribute;
use std::collections::BTreeMap;

/// For each ordered pair of attributes, a number for the factors over just those two. The diagonal
/// has those over one attribute.
type Colours = [[usize; MOST_ATTRIBUTES]; MOST_ATTRIBUTES];

/// Numbers lists of factors, each as its kind and which way it points, alike for both patterns.
#[derive(Default)]
struct Palette<'a> {
    kinds: Vec<&'a Kind>,
    lists: BTreeMap<Vec<(usize, bool)>, usize>,
}

impl<'a> Palette<'a> {
    fn colours(&mut self, pattern: &'a Pattern) -> Colours {
        let mut lists: BTreeMap<(Attribute, Attribute), Vec<(usize, bool)>> = BTreeMap::new();
        for Factor { kind, attributes } in &pattern.factors {
            let ([first, last] | [first @ last]) = attributes[..] else { continue };
            let number = self.kinds.iter().position(|known| *known == kind).unwrap_or_else(|| {
                self.kinds.push(kind);
                self.kinds.len() - 1
            });
            lists.entry((first, last)).or_default().push((number, true));
            lists.entry((last, first)).or_default().push((number, is_symmetric(kind)));
        }
        let mut colours = Colours::default();
        for ((from, to), mut list) in lists {
            list.arrange();
            let next = self.lists.len() + 1;
            colours[from][to] = *self.lists.entry(list).or_insert(next);
        }
        colours
    }
}

struct Search<'a> {
    patterns: [&'a Pattern; 2],
    colours: [Colours; 2],
    /// For each attribute of the first pattern, those of the second that look the same from nearby.
    candidates: [Attributes; MOST_ATTRIBUTES],
    /// Whether some factor is not in the colours.
    has_others: bool,
}

impl Search<'_> {
    /// Returns false once `visit` has.
    fn extend(
        &self,
        (named, open): (&mut Vec<Attribute>, &[Attribute]),
        unused: Attributes,
        renaming: &mut Renaming,
        visit: &mut dyn FnMut(&Renaming) -> bool,
    ) -> bool {
        let [next, rest @ ..] = open else {
            return (self.has_others && !self.maps_other_factors(renaming)) || visit(renaming);
        };
        let [own, other] = &self.colours;
        for image in members(self.candidates[*next] & unused) {
            if named.iter().all(|&earlier| own[*next][earlier] == other[image][renaming[earlier]]) {
                renaming[*next] = image;
                named.push(*next);
                let goes_on = self.extend((named, rest), unused & !(1 << image), renaming, visit);
                named.pop();
                if !goes_on {
                    return false;
                }
            }
        }
        true
    }

    fn maps_other_factors(&self, renaming: &Renaming) -> bool {
        let [own, other] = self.patterns.map(|it| it.factors.iter().filter(|it| is_uncoloured(it)));
        let mut renamed: Vec<_> = own.map(|factor| factor.renamed(|at| renaming[at])).collect();
        renamed.arrange();
        renamed.iter().eq(other)
    }
}

fn is_uncoloured(factor: &Factor) -> bool {
    !(1..=2).contains(&factor.attributes.len())
}

/// Visits each renaming that turns `from` into `to`, key included, until `visit` gives false.
fn search(from: &Pattern, to: &Pattern, visit: &mut dyn FnMut(&Renaming) -> bool) {
    let sizes = |it: &Pattern| (it.factors.len(), it.key.len(), it.attributes().count_ones());
    if sizes(from) != sizes(to) {
        return;
    }
    let mut palette = Palette::default();
    let colours = [palette.colours(from), palette.colours(to)];
    let looks = [(from, &colours[0]), (to, &colours[1])].map(|(pattern, colours)| {
        UNCHANGED.map(|attribute| {
            let mut around = colours[attribute];
            around.arrange();
            let columns = pattern.key.iter().map(|&column| column == attribute);
            (colours[attribute][attribute], around, columns.collect::<Vec<_>>())
        })
    });
    let candidates = UNCHANGED.map(|own| {
        let alike = members(to.attributes()).filter(|&other| looks[0][own] == looks[1][other]);
        alike.fold(0, |set, other| set | 1 << other)
    });
    let has_others = from.factors.iter().chain(&to.factors).any(is_uncoloured);
    let open: Vec<_> = members(from.attributes()).collect();
    let search = Search { patterns: [from, to], colours, candidates, has_others };
    search.extend((&mut Vec::new(), &open), to.attributes(), &mut { UNCHANGED }, visit);
}

/// A renaming that turns `from` into `to`, and each column of its key into the same column.
pub fn isomorphism(from: &Pattern, to: &Pattern) -> Option<Renaming> {
    let mut found = None;
    search(from, to, &mut |renaming| {
        found = Some(*renaming);
        false
    });
    found
}

/// The renamings that leave the pattern as it is, and move no attribute of its key.
pub fn automorphisms(pattern: &Pattern) -> Vec<Renaming> {
    let mut all = Vec::new();
    search(pattern, pattern, &mut |renaming| {
        all.push(*renaming);
        true
    });
    all
}

/// Whether the pattern gives the same result with either key.
pub fn are_interchangeable(pattern: &Pattern, first: &[Attribute], second: &[Attribute]) -> bool {
    isomorphism(&pattern.with_key(first), &pattern.with_key(second)).is_some()
}

/// Whether swapping just these two attributes leaves the factors as they are.
pub fn can_swap(pattern: &Pattern, first: Attribute, second: Attribute) -> bool {
    let mut names = UNCHANGED;
    names.swap(first, second);
    let swapped = pattern.factors.iter().map(|factor| factor.renamed(|at| names[at])).collect();
    Pattern::new(swapped, Vec::new(), pattern.counts)
        .is_some_and(|it| it.factors == pattern.factors)
}

#[cfg(test)]
mod tests {
    use super::super::oracle::pattern;
    use super::*;

    #[test]
    fn patterns_have_their_known_numbers_of_automorphisms() {
        let square = "sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A)";
        for (query, symmetric, expected) in [
            (square, true, 8),
            (square, false, 4),
            ("sum B, C, D : e(A, B), e(B, C), e(C, D), e(D, A)", true, 2),
            ("sum A, B, C, D : e(A, B), e(A, C), e(A, D), u(D)", false, 2),
            ("sum A, B, C : e(A, B), e(B, C), e(A, C), if f(A), if f(B), if f(C)", true, 6),
            ("sum A, B, C : e(A, B), e(B, C), e(A, C), if f(A), if f(B), if g(C)", true, 2),
            ("sum A, B, C : e(A, B), e(B, C), e(A, C), if x.A > A, if x.B > B", true, 1),
            ("sum A, B, C : e(A, B), e(B, C), e(A, C), u(A, 1), u(B, 1), u(C, 2)", true, 2),
            ("sum A, B, C : e(A, B), e(B, C), e(A, C), u(A, next()), u(B, next())", true, 1),
            ("sum A, B, C, D : t(A, B, C), t(A, B, D), t(B, A, C)", false, 1),
            ("sum A, B, C, D : t(A, B, C), t(A, B, D)", false, 2),
        ] {
            assert_eq!(automorphisms(&pattern(query, symmetric)).len(), expected, "{query}");
        }
    }
}

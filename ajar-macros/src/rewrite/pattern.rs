//! The form that rules work on: a contraction with one operator, over at most eight attributes.

use super::MOST_ATTRIBUTES;
use crate::algebra::{Atom, Factor, Kind};
use crate::check::Comparator;
use crate::sorting::Arrange;
use ajar_plan::Attribute;

/// A set of attributes, with a bit for each.
pub type Attributes = u8;

/// A new name for each attribute.
pub type Renaming = [Attribute; MOST_ATTRIBUTES];

pub const UNCHANGED: Renaming = [0, 1, 2, 3, 4, 5, 6, 7];

pub fn set_of(attributes: &[Attribute]) -> Attributes {
    attributes.iter().fold(0, |set, attribute| set | 1 << attribute)
}

pub fn members(set: Attributes) -> impl Iterator<Item = Attribute> + Clone {
    (0..MOST_ATTRIBUTES).filter(move |attribute| set >> attribute & 1 == 1)
}

/// All subsets, from the empty one up.
pub fn subsets(set: Attributes) -> impl Iterator<Item = Attributes> {
    (0..=set).filter(move |subset| subset & !set == 0)
}

/// All attributes but those of the `key` are aggregated. Attributes have the query's numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// Sorted, and in one form each: comparisons are on codes and never `>` or `>=`.
    pub factors: Vec<Factor>,
    /// The result's columns. An attribute repeats where two of them were made equal.
    pub key: Vec<Attribute>,
    /// Whether every row counts as one, so that an atom twice is the same as once.
    pub counts: bool,
}

pub fn unequal(left: Attribute, right: Attribute) -> Factor {
    Factor::compare(left.min(right), Comparator::NotEqual, left.max(right))
}

pub fn less(left: Attribute, right: Attribute) -> Factor {
    Factor::compare(left, Comparator::Less, right)
}

/// Whether a factor says the same with its two attributes swapped.
pub fn is_symmetric(kind: &Kind) -> bool {
    use Comparator::{Equal, NotEqual};
    matches!(kind, Kind::Atom(Atom { symmetric: true, .. }) | Kind::Compare(Equal | NotEqual, _))
}

/// Whether a factor can be other than one. If `counts`, all stored relations are `Set`s.
pub fn has_values(factor: &Factor, counts: bool) -> bool {
    match &factor.kind {
        Kind::Atom(atom) => atom.can_be_annotated() && !(counts && atom.is_stored()),
        other => matches!(other, Kind::Weight(_)),
    }
}

/// The atom with its `!` added or removed.
pub fn negation(factor: &Factor) -> Option<Factor> {
    let atom = factor.atom()?;
    let kind = Kind::Atom(Atom { negated: !atom.negated, ..atom.clone() });
    Some(Factor { kind, attributes: factor.attributes.clone() })
}

impl Pattern {
    /// `None` if the factors contradict each other, so that nothing can join.
    pub fn new(mut factors: Vec<Factor>, key: Vec<Attribute>, counts: bool) -> Option<Self> {
        use Comparator::{Greater, GreaterOrEqual, Less, NotEqual};
        for factor in &mut factors {
            if let Some(comparator @ (Greater | GreaterOrEqual)) = factor.comparator() {
                factor.kind = Kind::Compare(comparator.mirrored(), None);
                factor.attributes.reverse();
            } else if is_symmetric(&factor.kind) {
                factor.attributes.arrange();
            }
        }
        let is_trivial =
            |it: &Factor| it.comparator().is_some() && it.attributes[0] == it.attributes[1];
        if factors
            .iter()
            .any(|it| is_trivial(it) && matches!(it.comparator(), Some(Less | NotEqual)))
        {
            return None;
        }
        factors.retain(|factor| !is_trivial(factor));
        factors.arrange();
        factors.dedup_by(|next, previous| next == previous && !has_values(next, counts));
        let mut pattern = Self { factors, key, counts };
        let above = pattern.greater_attributes();
        let is_ordered = |pair: &[Attribute]| {
            above[pair[0]] >> pair[1] & 1 == 1 || above[pair[1]] >> pair[0] & 1 == 1
        };
        let is_implied =
            |it: &Factor| it.comparator() == Some(NotEqual) && is_ordered(&it.attributes);
        pattern.factors.retain(|factor| !is_implied(factor));
        let negated = pattern.factors.iter().filter(|it| it.atom().is_some_and(|it| it.negated));
        let is_contradictory = negated.filter_map(negation).any(|atom| pattern.has(&atom))
            || (0..MOST_ATTRIBUTES).any(|attribute| is_ordered(&[attribute; 2]));
        (!is_contradictory).then_some(pattern)
    }

    /// The pattern with only the factors that `keep` accepts, and with `more`.
    pub fn changed(
        &self,
        keep: impl Fn(&Factor) -> bool,
        more: impl IntoIterator<Item = Factor>,
    ) -> Option<Self> {
        let kept = self.factors.iter().filter(|factor| keep(factor)).cloned();
        Self::new(kept.chain(more).collect(), self.key.clone(), self.counts)
    }

    pub fn with(&self, more: impl IntoIterator<Item = Factor>) -> Option<Self> {
        self.changed(|_| true, more)
    }

    pub fn with_key(&self, key: &[Attribute]) -> Self {
        Self { key: key.to_vec(), ..self.clone() }
    }

    /// The assignments in which the attributes of each block are equal. Each block becomes its
    /// least attribute.
    pub fn merged(&self, blocks: &[Attributes]) -> Option<Self> {
        let mut names = UNCHANGED;
        for &block in blocks {
            members(block).for_each(|member| names[member] = block.trailing_zeros() as usize);
        }
        let factors = self.factors.iter().map(|factor| factor.renamed(|at| names[at]));
        Self::new(factors.collect(), self.key.iter().map(|&at| names[at]).collect(), self.counts)
    }

    pub fn has(&self, factor: &Factor) -> bool {
        self.factors.binary_search(factor).is_ok()
    }

    pub fn attributes(&self) -> Attributes {
        self.factors.iter().fold(0, |set, factor| set | set_of(&factor.attributes))
    }

    /// For each attribute, those that share with it a factor that `links`.
    pub fn neighbours(&self, links: impl Fn(&Factor) -> bool) -> [Attributes; MOST_ATTRIBUTES] {
        let mut neighbours = [0; MOST_ATTRIBUTES];
        for factor in self.factors.iter().filter(|factor| links(factor)) {
            let all = set_of(&factor.attributes);
            members(all).for_each(|member| neighbours[member] |= all & !(1 << member));
        }
        neighbours
    }

    /// For each attribute, those that a chain of `<` makes greater.
    pub fn greater_attributes(&self) -> [Attributes; MOST_ATTRIBUTES] {
        let mut above = [0; MOST_ATTRIBUTES];
        for factor in self.factors.iter().filter(|it| it.comparator() == Some(Comparator::Less)) {
            above[factor.attributes[0]] |= 1 << factor.attributes[1];
        }
        for middle in 0..MOST_ATTRIBUTES {
            let beyond = above[middle];
            above.iter_mut().filter(|set| **set >> middle & 1 == 1).for_each(|set| *set |= beyond);
        }
        above
    }

    /// The attributes of `set`, each before those that are greater.
    pub fn least_first(&self, set: Attributes) -> Vec<Attribute> {
        let (above, mut order) = (self.greater_attributes(), Vec::from_iter(members(set)));
        order.arrange_by_key(|&attribute| std::cmp::Reverse(above[attribute].count_ones()));
        order
    }

    /// For each attribute, those that comparisons keep from being equal to it.
    pub fn unequal_attributes(&self) -> [Attributes; MOST_ATTRIBUTES] {
        let mut unequal = self.neighbours(|it| it.comparator() == Some(Comparator::NotEqual));
        for (attribute, above) in self.greater_attributes().into_iter().enumerate() {
            unequal[attribute] |= above;
            members(above).for_each(|greater| unequal[greater] |= 1 << attribute);
        }
        unequal
    }
}

/// The parts of `set` that are connected through `neighbours`.
pub fn components(set: Attributes, neighbours: &[Attributes; MOST_ATTRIBUTES]) -> Vec<Attributes> {
    let (mut left, mut found) = (set, Vec::new());
    while left != 0 {
        let (mut part, mut before) = (1 << left.trailing_zeros(), 0);
        while part != before {
            before = part;
            part = members(part).fold(part, |part, member| part | neighbours[member] & set);
        }
        found.push(part);
        left &= !part;
    }
    found
}

/// Each pair of neighbours once, the lesser first.
pub fn pairs(neighbours: [Attributes; MOST_ATTRIBUTES]) -> impl Iterator<Item = [Attribute; 2]> {
    (0..MOST_ATTRIBUTES).flat_map(move |left| {
        members(neighbours[left]).filter(move |&right| left < right).map(move |right| [left, right])
    })
}

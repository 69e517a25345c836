//! One factor of a join: an atom, a comparison, a filter or a weight.

use super::NodeId;
use crate::check::{self, Comparator, Item, Term};
use ajar_plan::Attribute;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Factor {
    pub kind: Kind,
    /// For an atom, the attribute of each column that holds no constant, so one may repeat.
    pub attributes: Vec<Attribute>,
}

/// A number here is that of an item of the query.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Atom(Atom),
    /// Compares two keys as the item does, or without an item just their codes.
    Compare(Comparator, Option<usize>),
    Filter(usize),
    Weight(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom {
    pub source: Source,
    /// The columns that hold the item's constants, ascending.
    pub constants: Vec<usize>,
    pub negated: bool,
    /// Whether its two columns are known to be interchangeable.
    pub symmetric: bool,
    /// Whether its annotations are known to be one, and so need not be read.
    pub only_filters: bool,
    pub select: Select,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    /// An item's relation, with a number that is equal for items that name the same one.
    Relation { item: usize, name: usize },
    /// The values after an `in`.
    Domain(usize),
    /// The keys that the attribute at `place` of a degree split takes in one of its parts.
    DegreeClass { part: usize, place: usize },
    /// The result of another node of the graph.
    Node(NodeId),
}

/// The rows of a two-column relation that an atom reads, by how their codes compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Select {
    All,
    Unequal,
    Less,
    Greater,
    /// The self loops, as a relation of one column.
    Equal,
}

pub fn without_repeats(attributes: &[Attribute]) -> Vec<Attribute> {
    let is_first = |&(at, attribute): &(usize, _)| !attributes[..at].contains(attribute);
    attributes.iter().enumerate().filter(is_first).map(|(_, &first)| first).collect()
}

impl Select {
    /// The same rows, for a trie that has the columns in this `order`.
    pub fn as_read(self, order: &[usize]) -> Self {
        match self {
            Self::Less if order[0] == 1 => Self::Greater,
            Self::Greater if order[0] == 1 => Self::Less,
            other => other,
        }
    }
}

impl Atom {
    pub fn of(source: Source) -> Self {
        let (constants, negated, symmetric, only_filters) = Default::default();
        Self { source, constants, negated, symmetric, only_filters, select: Select::All }
    }

    /// The item that gives its rows and constants.
    pub fn item(&self) -> Option<usize> {
        match self.source {
            Source::Relation { item, .. } | Source::Domain(item) => Some(item),
            Source::DegreeClass { .. } | Source::Node(_) => None,
        }
    }

    /// Equal for atoms that read the same rows of one relation.
    pub fn rows(&self) -> (Source, Select) {
        match self.source {
            Source::Relation { name, .. } => (Source::Relation { item: 0, name }, self.select),
            other => (other, self.select),
        }
    }

    /// Whether its trie never changes, so that indexes and layouts can be kept with it.
    pub fn is_stored(&self) -> bool {
        !matches!(self.source, Source::Node(_))
    }

    pub fn can_be_annotated(&self) -> bool {
        !(self.negated || self.only_filters)
            && matches!(self.source, Source::Relation { .. } | Source::Node(_))
    }
}

impl Factor {
    pub fn of_item(index: usize, item: &Item) -> Self {
        let kind = match item {
            Item::Atom(_) if item.absent_attribute().is_some() => Kind::Filter(index),
            Item::Atom(atom) => return Self::of_atom(index, atom),
            Item::Domain { .. } => Kind::Atom(Atom::of(Source::Domain(index))),
            Item::Comparison(comparison) => Kind::Compare(comparison.relation, Some(index)),
            Item::Filter(_) => Kind::Filter(index),
            Item::Weight(_) => Kind::Weight(index),
        };
        Self { kind, attributes: item.attributes() }
    }

    fn of_atom(item: usize, written: &check::Atom) -> Self {
        let mut atom = Atom::of(Source::Relation { item, name: written.source });
        atom.negated = written.negated;
        let mut attributes = Vec::new();
        for (column, term) in written.terms.iter().enumerate() {
            match term {
                Term::Attribute(attribute, _) => attributes.push(*attribute),
                Term::Value(_) => atom.constants.push(column),
            }
        }
        Self { kind: Kind::Atom(atom), attributes }
    }

    pub fn reading(source: Source, attributes: Vec<Attribute>) -> Self {
        Self { kind: Kind::Atom(Atom::of(source)), attributes }
    }

    /// A comparison of codes.
    pub fn compare(left: Attribute, comparator: Comparator, right: Attribute) -> Self {
        Self { kind: Kind::Compare(comparator, None), attributes: vec![left, right] }
    }

    pub fn atom(&self) -> Option<&Atom> {
        if let Kind::Atom(atom) = &self.kind { Some(atom) } else { None }
    }

    /// The atom, if it lists the values of its attributes and so covers them.
    pub fn positive(&self) -> Option<&Atom> {
        self.atom().filter(|atom| !atom.negated)
    }

    /// The node whose result it reads.
    pub fn node(&self) -> Option<NodeId> {
        if let Source::Node(node) = self.atom()?.source { Some(node) } else { None }
    }

    pub fn comparator(&self) -> Option<Comparator> {
        if let Kind::Compare(comparator, _) = self.kind { Some(comparator) } else { None }
    }

    /// Whether it is a comparison that allows one range of an attribute, given the other.
    pub fn is_bound(&self) -> bool {
        self.comparator().is_some_and(|comparator| comparator != Comparator::NotEqual)
    }

    /// If it is such a comparison of `attribute`, its comparator with `attribute` on the left.
    pub fn bound_on(&self, attribute: Attribute) -> Option<Comparator> {
        let comparator = self.comparator().filter(|_| self.is_bound())?;
        let place = self.attributes.iter().position(|&side| side == attribute)?;
        Some(if place == 0 { comparator } else { comparator.mirrored() })
    }

    /// The item of the query that it stands for.
    pub fn item(&self) -> Option<usize> {
        match &self.kind {
            Kind::Atom(atom) => atom.item(),
            Kind::Compare(_, item) => *item,
            Kind::Filter(item) | Kind::Weight(item) => Some(*item),
        }
    }

    /// Each column's attribute, or `None` for a constant.
    pub fn terms(&self) -> Vec<Option<Attribute>> {
        let mut terms: Vec<_> = self.attributes.iter().copied().map(Some).collect();
        for &column in self.atom().iter().flat_map(|atom| &atom.constants) {
            terms.insert(column, None);
        }
        terms
    }

    /// Its attributes without repeats, in order of first appearance.
    pub fn distinct_attributes(&self) -> Vec<Attribute> {
        without_repeats(&self.attributes)
    }

    #[must_use]
    pub fn renamed(&self, rename: impl Fn(Attribute) -> Attribute) -> Self {
        let attributes = self.attributes.iter().map(|&attribute| rename(attribute)).collect();
        Self { kind: self.kind.clone(), attributes }
    }
}

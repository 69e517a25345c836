//! Rule **factor out**: makes a node of a piece that hangs on one attribute or one atom.
//!
//! Law: multiplication distributes, so a piece whose other attributes occur nowhere else can be
//! aggregated first, into a message keyed by the attributes that it hangs on.
//!
//! Example: a triangle with a tail is, at each node, its triangles times its edges.
//!
//! Conditions: the piece is one that `orient` can take, or a single atom. The planner would cut the
//! rest just as well. Bare pieces, which read no message and no factor of one attribute, go first, as they
//! have the most symmetry and are the likeliest to be shared.

use super::isomorphism::are_interchangeable;
use super::pattern::{Attributes, Pattern, components, members, set_of, unequal};
use super::ratio::Ratio;
use super::rewriter::{GraphRelation, Rewriter, Scaled};
use super::{Rule, orient, self_loops};
use crate::algebra::{Atom, Factor, Kind, Source};
use crate::check::Comparator;
use crate::sorting::Arrange;
use ajar_plan::Attribute;

/// The sets of at most two attributes that a piece may hang on, smallest first.
fn joints(pattern: &Pattern, graph: &GraphRelation) -> Vec<Vec<Attribute>> {
    let single = members(pattern.attributes()).map(|attribute| vec![attribute]);
    let edges = pattern
        .factors
        .iter()
        .filter(|it| graph.has_edge(it) && it.attributes[0] != it.attributes[1]);
    [Vec::new()].into_iter().chain(single).chain(edges.map(|it| it.attributes.clone())).collect()
}

/// Whether the pattern is cyclic, and no joint splits it.
pub fn is_one_piece(pattern: &Pattern, graph: &GraphRelation) -> bool {
    let (all, linked) = (pattern.attributes(), pattern.neighbours(|_| true));
    let is_whole = |joint: &Vec<_>| components(all & !set_of(joint), &linked).len() == 1;
    all.count_ones() > 2 && joints(pattern, graph).iter().all(is_whole)
}

/// Whether some attributes are linked in a ring.
pub fn is_cyclic(pattern: &Pattern) -> bool {
    let (all, linked) = (pattern.attributes(), pattern.neighbours(|_| true));
    let links: u32 = linked.iter().map(|neighbours| neighbours.count_ones()).sum();
    links / 2 + components(all, &linked).len() as u32 > all.count_ones()
}

struct Piece {
    pattern: Pattern,
    /// The attributes that it aggregates.
    inner: Attributes,
}

impl Piece {
    fn new(
        whole: &Pattern,
        joint: &[Attribute],
        inner: Attributes,
        graph: &GraphRelation,
    ) -> Option<Self> {
        let spans_joint = |factor: &Factor| {
            let is_unequal = factor.comparator() == Some(Comparator::NotEqual);
            let is_edge = joint.len() == 2 && (graph.has_edge(factor) || is_unequal);
            is_edge && set_of(&factor.attributes) == set_of(joint)
        };
        let is_own =
            |factor: &Factor| set_of(&factor.attributes) & inner != 0 || spans_joint(factor);
        let mut pattern = whole.changed(is_own, [])?.with_key(joint);
        if let &[from, to] = joint
            && whole.unequal_attributes()[from] >> to & 1 == 1
        {
            pattern = pattern.with([unequal(from, to)])?;
        }
        let listed = pattern.factors.iter().filter(|factor| factor.positive().is_some());
        let listed = listed.fold(0, |all, factor| all | set_of(&factor.attributes));
        (listed == inner | set_of(joint) && pattern.attributes() == listed)
            .then_some(Self { pattern, inner })
    }

    fn is_bare(&self) -> bool {
        let is_message = |factor: &Factor| factor.atom().is_some_and(|atom| !atom.is_stored());
        self.pattern.factors.iter().all(|it| it.distinct_attributes().len() > 1 && !is_message(it))
    }

    fn is_single_atom(&self) -> bool {
        self.pattern.attributes().count_ones() == 2 && self.pattern.key.len() == 1
    }

    fn can_be_oriented(&self, graph: &GraphRelation) -> bool {
        let plain = || self_loops::without_loops(&self.pattern, &|it| graph.may_loop(it));
        is_one_piece(&self.pattern, graph)
            && plain().is_some_and(|plain| orient::method(&plain, graph).is_some())
    }
}

fn best_piece(whole: &Pattern, graph: &GraphRelation) -> Option<Piece> {
    let (all, linked) = (whole.attributes(), whole.neighbours(|_| true));
    let mut pieces = Vec::new();
    for joint in joints(whole, graph) {
        let parts = components(all & !set_of(&joint), &linked).into_iter();
        let aggregated = parts.filter(|part| part & set_of(&whole.key) == 0);
        pieces.extend(aggregated.filter_map(|inner| Piece::new(whole, &joint, inner, graph)));
    }
    // A piece that is all of the pattern only pays if its key is the pattern's, in another order.
    pieces.retain(|it| it.pattern.factors != whole.factors || is_transposed(&it.pattern, whole));
    pieces.arrange_by_key(|piece| {
        (!piece.is_bare(), piece.is_single_atom(), piece.pattern.key.len())
    });
    pieces.into_iter().find(|piece| match piece.is_single_atom() {
        true => piece.is_bare() || is_cyclic(whole),
        false => piece.can_be_oriented(graph),
    })
}

fn is_transposed(piece: &Pattern, whole: &Pattern) -> bool {
    let is_directed = |atom: &Atom| !atom.symmetric;
    piece.key.len() == 2
        && piece.key.iter().rev().eq(&whole.key)
        && piece.factors.iter().filter_map(Factor::atom).all(is_directed)
        && !piece.factors.iter().any(|it| it.positive().is_some() && it.attributes == whole.key)
}

impl Rewriter<'_> {
    /// The pattern with its pieces replaced by their messages, and what that leaves it to be
    /// multiplied by.
    pub(super) fn factor_out(
        &mut self,
        mut pattern: Pattern,
        graph: &GraphRelation,
    ) -> Option<(Pattern, Ratio)> {
        let mut times = Ratio::ONE;
        // Counts are idempotent in their atoms, so a joint's atoms stay for the next piece to use.
        let mut implied = Vec::new();
        while let Some(Piece { pattern: piece, inner }) = best_piece(&pattern, graph) {
            self.rules.insert(Rule::FactorOut);
            let Scaled { node, times: scale, .. } = self.node(&piece)?;
            let key = &piece.key;
            let symmetric = key.len() == 2
                && graph.is_symmetric()
                && are_interchangeable(&piece, key, &[key[1], key[0]]);
            let atom = Atom { symmetric, ..Atom::of(Source::Node(node)) };
            let message = Factor { kind: Kind::Atom(atom), attributes: key.clone() };
            let is_inner = |factor: &Factor| set_of(&factor.attributes) & inner != 0;
            let is_taken = |it: &Factor| is_inner(it) || (!pattern.counts && piece.has(it));
            implied.extend(piece.factors.iter().filter(|factor| !is_inner(factor)).cloned());
            pattern = pattern.changed(|factor| !is_taken(factor), [message])?;
            times = times * scale;
        }
        Some((pattern.changed(|factor| !implied.contains(factor), [])?, times))
    }
}

#[cfg(test)]
mod tests {
    use super::super::oracle::{assert_same_graph, rewritten};
    use crate::algebra::Work;

    #[test]
    fn cyclic_pieces_become_messages_by_node_or_by_edge() {
        let triangle = "e(A, B), e(B, C), e(A, C), distinct A B C";
        for (query, arity) in [
            (format!("sum A, B, C, D : {triangle}, e(A, D)"), 1),
            (format!("sum B, C : {triangle}, u(A)"), 1),
            (format!("sum A, B, C, D : {triangle}, e(A, D), e(B, D), distinct A B D"), 2),
            (format!("sum C : {triangle}, if A < B"), 2),
        ] {
            let variant = rewritten(&query, true);
            assert_same_graph(&query, &variant.graph, true);
            let ranked =
                variant.graph.nodes.iter().filter(|it| matches!(it.work, Work::Ranked { .. }));
            assert_eq!(ranked.map(|node| node.arity()).collect::<Vec<_>>(), [arity], "{query}");
        }
    }
}

//! Ordinary rooted decompositions, with any number of attributes to a bag.

use crate::precedence::Constraints;
use crate::set::Set;
use crate::shape::{Shape, distinct};
use crate::{Attribute, Error, Query, Tree, validate};

/// A rooted generalized hypertree decomposition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ghd {
    /// Each node's attributes.
    pub bags: Vec<Vec<Attribute>>,
    /// Each node's parent. `None` for the root alone.
    pub parents: Vec<Option<usize>>,
}

impl Ghd {
    /// The bags of `tree`, each merged into a child that contains it unless that could lift the
    /// child's attribute above one that must precede it. The result is valid.
    ///
    /// # Errors
    ///
    /// If `tree` is not a valid tree of `query`.
    pub fn from_tree(query: &Query, tree: &Tree) -> Result<Self, Error> {
        validate(query, tree)?;
        let shape = Shape::new(query)?;
        let outside = Constraints::new(&shape).outside;
        let nothing = Set::new(shape.size());
        let preceding = |node: usize| tree.nodes[node].attribute.map_or(&nothing, |a| &outside[a]);
        let mut ghd = Self { bags: vec![Vec::new()], parents: vec![None] };
        let (mut homes, mut has_branched) =
            (vec![0; tree.nodes.len()], vec![false; tree.nodes.len()]);
        for (index, node) in tree.nodes.iter().enumerate() {
            let (home, bag) = (homes[index], node.bag());
            has_branched[home] |= node.children.len() > 1;
            let is_peer = |child: usize| {
                preceding(child) == preceding(index)
                    && tree.nodes[child].attribute.is_some_and(|a| !shape.is_product(a))
            };
            let children = node.children.iter().map(|child| child.index);
            let heir = children.clone().find(|&child| {
                tree.nodes[child].key == bag && (!has_branched[home] || is_peer(child))
            });
            for child in children {
                homes[child] = if Some(child) == heir { home } else { ghd.bags.len() };
                if Some(child) != heir {
                    ghd.bags.push(Vec::new());
                    ghd.parents.push(Some(home));
                }
            }
            ghd.bags[home] = bag;
        }
        Ok(ghd)
    }

    /// The paper's validity test: this is a decomposition of `query`, and an equivalent ordering
    /// has A outside B whenever a top node of A is a proper ancestor of one of B. The bags of a
    /// `Product` or `Forall` attribute need not be connected.
    ///
    /// # Errors
    ///
    /// The first rule that the decomposition or the query breaks.
    pub fn validate(&self, query: &Query) -> Result<(), Error> {
        self.check(&Shape::new(query)?).map_err(Error::InvalidTree)
    }

    fn check(&self, shape: &Shape) -> Result<(), String> {
        let order = self.top_down().ok_or("the parents do not form a tree on the bags")?;
        let mut bags = Vec::new();
        for (index, bag) in self.bags.iter().enumerate() {
            let bag = distinct(shape.size(), bag.iter().copied());
            bags.push(bag.map_err(|fault| format!("bag {index} {fault}"))?);
        }
        let is_homeless = |edge: &Set| !bags.iter().any(|bag| edge.is_subset(bag));
        if let Some(edge) = shape.edges.iter().position(is_homeless) {
            return Err(format!("no bag holds edge {edge}"));
        }
        let mut constraints = Constraints::new(shape);
        let mut seen = Set::new(shape.size());
        let mut above = vec![seen.clone(); bags.len()];
        for node in order {
            let mut tops = bags[node].clone();
            if let Some(parent) = self.parents[node] {
                tops.remove_all(&bags[parent]);
                above[node] = above[parent].clone();
                above[node].add_all(&bags[parent]);
            }
            for attribute in tops.iter() {
                if seen.contains(attribute) && !shape.is_product(attribute) {
                    return Err(format!("the bags of attribute {attribute} are not connected"));
                }
                seen.insert(attribute);
                constraints.outside[attribute].add_all(&above[node]);
            }
        }
        constraints.satisfiable()
    }

    /// The nodes with parents before children, if they form one tree.
    pub(crate) fn top_down(&self) -> Option<Vec<usize>> {
        let mut children = vec![Vec::new(); self.parents.len()];
        let mut order = Vec::new();
        for (node, parent) in self.parents.iter().enumerate() {
            match parent {
                Some(parent) => children.get_mut(*parent)?.push(node),
                None if order.is_empty() => order.push(node),
                None => return None,
            }
        }
        let mut next = 0;
        while let Some(&node) = order.get(next) {
            order.append(&mut children[node]);
            next += 1;
        }
        (next > 0 && next == self.parents.len() && next == self.bags.len()).then_some(order)
    }
}

//! Tests that a tree computes its query, without regard to how it was found.
//!
//! A tree does so if it is what aggregating from the right makes of some equivalent ordering.
//! Its parents and its powers each say what such an ordering has outside what, and the ordering
//! exists when those demands and PREC form no cycle.

use crate::precedence::Constraints;
use crate::set::Set;
use crate::shape::{Shape, distinct};
use crate::{Attribute, Error, Factor, Fraction, MAX_BAG, Node, Operator, Query, Tree};

/// Tests that `tree` is a valid decomposition of `query`, with the right keys and powers and
/// a cover of each bag.
///
/// # Errors
///
/// The first rule that the tree or the query breaks.
pub fn validate(query: &Query, tree: &Tree) -> Result<(), Error> {
    let shape = Shape::new(query)?;
    check(&shape, &Constraints::new(&shape), tree)
}

pub(crate) fn check(shape: &Shape, constraints: &Constraints, tree: &Tree) -> Result<(), Error> {
    check_links(shape, tree).map_err(Error::InvalidTree)?;
    // Children first, so that a key is checked before its parent reads it.
    for (index, node) in tree.nodes.iter().enumerate().rev() {
        let invalid = |fault: &str| Error::InvalidTree(format!("node {index} {fault}"));
        let bag = check_key(shape, tree, node).map_err(invalid)?;
        if bag.len() > MAX_BAG {
            return Err(Error::BagTooLarge(bag));
        }
        if !is_covered(shape, node, &bag) {
            return Err(invalid("has weights that do not cover its bag or add up to its width"));
        }
    }
    check_order(shape, constraints.clone(), tree).map_err(Error::InvalidTree)
}

/// Tests that the nodes form a tree, and that edges and attributes have their nodes.
fn check_links(shape: &Shape, tree: &Tree) -> Result<(), String> {
    if tree.nodes.first().is_none_or(|root| root.attribute.is_some() || !root.key.is_empty()) {
        return Err("the first node must be a root with an empty bag".into());
    }
    let mut attributes = Set::new(shape.size());
    for (index, node) in tree.nodes.iter().enumerate() {
        if node.children.iter().any(|child| child.index <= index) {
            return Err(format!("node {index} does not come before its children"));
        }
        match node.attribute {
            None if index == 0 => {}
            Some(attribute) if attribute < shape.size() => {
                if attributes.contains(attribute) && !shape.is_product(attribute) {
                    return Err(format!("attribute {attribute} has two nodes"));
                }
                attributes.insert(attribute);
            }
            _ => return Err(format!("node {index} has no attribute of the query")),
        }
    }
    let is_each_once = |size: usize, factors: fn(&Node) -> &[Factor], expected: usize| {
        let indexes = tree.nodes.iter().flat_map(factors).map(|factor| factor.index);
        distinct(size, indexes).is_ok_and(|found| found.len() == expected)
    };
    if !is_each_once(tree.nodes.len(), |node| &node.children, tree.nodes.len() - 1) {
        return Err("each node but the root must have one parent".into());
    }
    if !is_each_once(shape.edges.len(), |node| &node.edges, shape.edges.len()) {
        return Err("each edge must belong to one node".into());
    }
    if attributes.len() < shape.size() {
        return Err("each attribute must have a node".into());
    }
    Ok(())
}

/// Returns the node's bag.
fn check_key(shape: &Shape, tree: &Tree, node: &Node) -> Result<Vec<Attribute>, &'static str> {
    let edges = node.edges.iter().map(|edge| &shape.query.edges[edge.index].attributes);
    let keys = node.children.iter().map(|child| &tree.nodes[child.index].key);
    let mut mentioned = Set::new(shape.size());
    for factor in edges.chain(keys) {
        if node.attribute.is_some_and(|attribute| !factor.contains(&attribute)) {
            return Err("has a factor that does not mention its attribute");
        }
        factor.iter().for_each(|&attribute| mentioned.insert(attribute));
    }
    let bag = mentioned.to_vec();
    if let Some(attribute) = node.attribute {
        match node.edges.len() + node.children.len() {
            0 => return Err("has no factor"),
            2.. if shape.is_product(attribute) => return Err("takes a product of several factors"),
            _ => mentioned.remove(attribute),
        }
    }
    if node.key != mentioned.to_vec() {
        return Err("has a key that is not the other attributes of its factors, ascending");
    }
    Ok(bag)
}

fn is_covered(shape: &Shape, node: &Node, bag: &[Attribute]) -> bool {
    let weights = &node.cover.weights;
    let total = |counts: &dyn Fn(usize) -> bool| {
        let mut counted = weights.iter().filter(|weight| counts(weight.0)).map(|weight| weight.1);
        let first = counted.next().unwrap_or(Fraction::ZERO);
        counted.try_fold(first, Fraction::checked_add)
    };
    weights.iter().all(|&(edge, _)| shape.query.edges.get(edge).is_some_and(|edge| edge.covers))
        && total(&|_| true) == Some(node.cover.width)
        && bag.iter().all(|&a| total(&|edge| shape.edges[edge].contains(a)) >= Some(Fraction::ONE))
}

/// On the way from the root to an edge, each `Product` attribute is met once: as a node or as
/// a power. Those met before a node are outside its attribute, and the others inside.
fn check_order(shape: &Shape, mut constraints: Constraints, tree: &Tree) -> Result<(), String> {
    let products = shape.select(|operator| operator == Some(Operator::Product));
    let mut unmet = vec![products.clone(); tree.nodes.len()];
    let mut inside = vec![Set::new(shape.size()); shape.size()];
    for (index, node) in tree.nodes.iter().enumerate() {
        let wrong_powers = || format!("node {index} raises a factor to the wrong powers");
        let mut left = unmet[index].clone();
        if let Some(attribute) = node.attribute {
            constraints.outside[attribute].add_all(&products.minus(&left));
            left.remove(attribute);
            inside[attribute].add_all(&left);
        }
        let after = |factor: &Factor| {
            let powers = distinct(shape.size(), factor.powers.iter().copied()).ok()?;
            powers.is_subset(&left).then(|| left.minus(&powers))
        };
        if !node.edges.iter().all(|edge| after(edge).is_some_and(|left| left.first().is_none())) {
            return Err(wrong_powers());
        }
        for child in &node.children {
            unmet[child.index] = after(child).ok_or_else(wrong_powers)?;
            if let (Some(outer), Some(inner)) = (node.attribute, tree.nodes[child.index].attribute)
            {
                constraints.outside[inner].insert(outer);
            }
        }
    }
    for (attribute, products) in inside.iter().enumerate() {
        products.iter().for_each(|product| constraints.outside[product].insert(attribute));
    }
    constraints.satisfiable()
}

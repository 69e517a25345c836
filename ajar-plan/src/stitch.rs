//! Builds the tree of an equivalent ordering.
//!
//! Attributes are aggregated from the right. An addition joins the factors that mention its
//! attribute and leaves the others outside, by distributivity. A product is taken inside each
//! factor that mentions its attribute, and raises every other factor to the size of its domain.

use crate::cover::Covers;
use crate::set::Set;
use crate::shape::Shape;
use crate::{Attribute, Cover, Error, Factor, Fraction, Node, Operator, Tree};

/// A factor that no node has taken yet. Places count from 1, outermost first; 0 is the root's.
#[derive(Clone)]
struct Pending {
    is_edge: bool,
    index: usize,
    /// The place at which it was made. Edges are there before the innermost.
    made_at: usize,
}

/// The tree of `order`, which lists all attributes, outermost first.
pub(crate) fn stitch(
    shape: &Shape,
    order: &[Attribute],
    covers: &mut Covers,
) -> Result<Tree, Error> {
    let size = shape.size();
    let mut places = vec![0; size];
    let (mut products, mut products_up_to) = (Vec::new(), vec![0]);
    for (position, &attribute) in order.iter().enumerate() {
        places[attribute] = position + 1;
        if shape.operators[attribute] == Some(Operator::Product) {
            products.push(attribute);
        }
        products_up_to.push(products.len());
    }
    let innermost =
        |attributes: &[Attribute]| attributes.iter().map(|&a| places[a]).fold(0, usize::max);
    let mut waiting = vec![Vec::new(); size + 1];
    for (index, edge) in shape.query.edges.iter().enumerate() {
        let pending = Pending { is_edge: true, index, made_at: size + 1 };
        waiting[innermost(&edge.attributes)].push(pending);
    }

    let mut nodes: Vec<Node> = Vec::new();
    for place in (0..=size).rev() {
        let attribute = place.checked_sub(1).map(|position| order[position]);
        let factors = std::mem::take(&mut waiting[place]);
        let groups = if attribute.is_some_and(|attribute| shape.is_product(attribute)) {
            factors.chunks(1).collect()
        } else {
            vec![&factors[..]]
        };
        for group in groups {
            let (mut bag, mut edges, mut children) = (Set::new(size), Vec::new(), Vec::new());
            for &Pending { is_edge, index, made_at } in group {
                let powers = products[products_up_to[place]..products_up_to[made_at - 1]].to_vec();
                if is_edge {
                    bag.add_all(&shape.edges[index]);
                    edges.push(Factor { index, powers });
                } else {
                    nodes[index].key.iter().for_each(|&outer| bag.insert(outer));
                    children.push(Factor { index, powers });
                }
            }
            children.sort_by_key(|child| nodes[child.index].attribute);
            let mut key = bag.to_vec();
            covers.check(&key)?;
            let inherited = match group {
                [only] => inherited_cover(shape, &nodes, only).filter(|cover| {
                    !key.is_empty() && (cover.width == Fraction::ONE || covers.is_spent())
                }),
                _ => None,
            };
            let cover = inherited.unwrap_or_else(|| covers.fractional(&key).clone());
            key.retain(|&outer| Some(outer) != attribute);
            let pending = Pending { is_edge: false, index: nodes.len(), made_at: place };
            waiting[innermost(&key)].push(pending);
            nodes.push(Node { attribute, key, edges, children, cover });
        }
    }
    Ok(in_preorder(nodes))
}

/// A cover of the bag of a node with only this factor. Products make long chains of such nodes.
fn inherited_cover(shape: &Shape, nodes: &[Node], factor: &Pending) -> Option<Cover> {
    if factor.is_edge {
        shape.query.edges[factor.index].covers.then(|| Cover::by(factor.index))
    } else {
        Some(nodes[factor.index].cover.clone())
    }
}

/// Renumbers `nodes`, whose last is the root.
fn in_preorder(mut nodes: Vec<Node>) -> Tree {
    let mut ordered: Vec<Node> = Vec::with_capacity(nodes.len());
    let mut stack: Vec<(usize, Option<(usize, usize)>)> = vec![(nodes.len() - 1, None)];
    while let Some((old, link)) = stack.pop() {
        let new = ordered.len();
        if let Some((parent, position)) = link {
            ordered[parent].children[position].index = new;
        }
        let cover = Cover { width: Fraction::ZERO, weights: Vec::new() };
        let blank = Node {
            attribute: None,
            key: Vec::new(),
            edges: Vec::new(),
            children: Vec::new(),
            cover,
        };
        let node = std::mem::replace(&mut nodes[old], blank);
        for (position, child) in node.children.iter().enumerate().rev() {
            stack.push((child.index, Some((new, position))));
        }
        ordered.push(node);
    }
    Tree { nodes: ordered }
}

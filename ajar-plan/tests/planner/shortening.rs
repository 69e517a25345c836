//! Log-GTA: it can invalidate a whole tree, and cannot when applied block by block.

use ajar_plan::{Edge, Ghd, Operator, Query, Settings, Tree, plan, shorten};

use crate::generate::{ADDITIONS, EVERYTHING, Random, atom};
use crate::naive::aggregated;
use crate::text::parse;

/// The most nodes on a path from the root, which is not counted.
fn depth(tree: &Tree) -> usize {
    let mut depths = vec![0; tree.nodes.len()];
    for (index, node) in tree.nodes.iter().enumerate() {
        node.children.iter().for_each(|child| depths[child.index] = depths[index] + 1);
    }
    depths.into_iter().max().unwrap()
}

fn shortened(query: &Query) -> (Tree, Tree) {
    let tree = plan(query, &Settings::default()).unwrap().trees.remove(0);
    let short = shorten(query, &tree).unwrap();
    assert!(short.width().to_f64() <= 3.0 * tree.width().to_f64(), "{query:?}");
    (tree, short)
}

fn path(size: usize) -> Vec<Edge> {
    (1..size).map(|attribute| atom([attribute - 1, attribute])).collect()
}

#[test]
fn the_papers_shortening_of_a_whole_tree_is_invalid() {
    let named = parse("sum D, sum E, sum F : (A,B) (B,C) (B,D,E) (D,F)");
    let bags = ["A B", "B C", "B D E", "D F"].map(|bag| named.attributes(bag)).to_vec();
    let chain = Ghd { bags, parents: vec![None, Some(0), Some(1), Some(2)] };
    chain.validate(&named.query).unwrap();

    let short = chain.log_gta().unwrap();
    assert_eq!(named.spell(&short.bags[4]), "BD");
    assert_eq!(short.parents, [None, Some(4), Some(4), Some(4), Some(0)]);
    // D is now above the output C.
    let error = short.validate(&named.query).unwrap_err();
    assert!(error.to_string().contains("no equivalent ordering"), "{error}");
    short.validate(&Query { ordering: Vec::new(), ..named.query.clone() }).unwrap();

    let by_blocks = Ghd::from_tree(&named.query, &shortened(&named.query).1).unwrap();
    by_blocks.validate(&named.query).unwrap();
}

#[test]
fn each_block_gets_logarithmic_depth() {
    for (size, blocks) in [(64, 1), (256, 1), (1024, 1), (256, 2), (256, 4)] {
        let operator = |attribute: usize| ADDITIONS[attribute * blocks / size % 2];
        let ordering = (0..size).map(|attribute| (attribute, operator(attribute))).collect();
        let query = Query { attribute_count: size, edges: path(size), ordering, values: vec![] };
        let (tree, short) = shortened(&query);
        assert!(depth(&tree) >= size / 2);
        let bound = blocks * (2 * (size / blocks).ilog2() as usize + 2);
        assert!(depth(&short) <= bound, "{size} in {blocks}: {}", depth(&short));
    }
}

#[test]
fn shortened_trees_give_the_answer() {
    let mut random = Random(9);
    let mut changed = 0;
    for round in 0..150 {
        let mut query = random.query(7, [&[Operator::Sum], ADDITIONS, EVERYTHING][round % 3]);
        if round % 2 == 0 {
            query.edges.retain(|edge| edge.attributes.len() < 2);
            query.edges.extend(path(7));
        }
        let (tree, short) = shortened(&query);
        changed += usize::from(depth(&short) != depth(&tree) || short.width() != tree.width());
        let instance = random.instance(&query);
        let expected = instance.evaluate(&query, &aggregated(&query));
        assert_eq!(instance.follow(&query, &short), expected, "{query:?}");
    }
    assert!(changed >= 10, "only {changed} trees changed");
}

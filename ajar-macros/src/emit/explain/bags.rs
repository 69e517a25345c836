//! Reads the maximal bags, and the tree that they form, back from a loop program.

use crate::loops::{FactorId, Program, Role, Source};
use ajar_plan::{Attribute, Cover};

pub struct Bag {
    /// In loop order.
    pub attributes: Vec<Attribute>,
    pub cover: Cover,
    pub parent: Option<usize>,
    pub atoms: Vec<FactorId>,
}

struct Bags(Vec<Bag>);

impl Bags {
    /// The first bag that has all of `attributes`.
    fn holder(&self, attributes: &[Attribute]) -> usize {
        let has_all = |bag: &Bag| attributes.iter().all(|at| bag.attributes.contains(at));
        self.0.iter().position(has_all).unwrap_or(0)
    }

    /// Adds a bag below `parent`, or in its place if it has all of that one's attributes.
    fn add(&mut self, parent: usize, attributes: &[Attribute], cover: Cover) -> usize {
        let (above, attributes) = (&mut self.0[parent], attributes.to_vec());
        if above.attributes.iter().all(|at| attributes.contains(at)) {
            (above.attributes, above.cover) = (attributes, cover);
            return parent;
        }
        self.0.push(Bag { attributes, cover, parent: Some(parent), atoms: Vec::new() });
        self.0.len() - 1
    }
}

pub fn of(program: &Program, hypergraph: &ajar_plan::Query) -> Vec<Bag> {
    let result = &program.stages[0];
    let first = result.stack[..result.stack.len() - program.listed_outputs.len()].to_vec();
    let cover = result.cover.clone();
    let mut bags = Bags(vec![Bag { attributes: first, cover, parent: None, atoms: Vec::new() }]);
    for output in &program.listed_outputs {
        let cover = ajar_plan::cover(hypergraph, output).unwrap_or_else(|| result.cover.clone());
        bags.add(bags.holder(&output[..output.len() - 1]), output, cover);
    }
    let mut homes = vec![0];
    for stage in &program.stages[1..] {
        let parent = match stage.parent {
            Some(0) | None => bags.holder(&[&stage.stack[..stage.depth], &stage.key].concat()),
            Some(parent) => homes[parent],
        };
        let is_listed = matches!(stage.role, Role::Keep(_))
            && bags.0[parent].attributes.len() > stage.stack.len();
        homes.push(if is_listed {
            parent
        } else {
            bags.add(parent, &stage.stack, stage.cover.clone())
        });
    }
    for (id, stage) in program.stages.iter().enumerate() {
        for &atom in &stage.factors {
            let factor = &program.factors[atom];
            if matches!(factor.source, Source::Atom { .. }) {
                let home = if id == 0 { bags.holder(&factor.levels) } else { homes[id] };
                bags.0[home].atoms.push(atom);
            }
        }
    }
    bags.0
}

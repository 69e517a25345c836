//! Finds the conditions `f(A) == g(B)` that join two tables.
//!
//! Where atoms already link the two sides, the condition stays a test of their join. That join may
//! be far smaller than all pairs, which is what types without digests would otherwise cost.

use super::formula::{Formula, Function, Reading, Side};
use super::lowering::{Lowering, TableId};
use super::names;
use crate::check::conditions::is_simple;
use crate::check::{Comparator, Computed, Item, unite};
use ajar_plan::Attribute;
use quote::quote;

/// The runtime keeps a set of tables in one word.
const MOST_TABLES: usize = 32;

/// Sides that conditions make all equal.
#[derive(Default)]
pub struct Class {
    pub sides: Vec<(TableId, Side)>,
    /// The items of those conditions.
    pub items: Vec<usize>,
}

/// Equal for expressions that have one value.
pub fn identity(expression: &Computed) -> Option<(String, Vec<Attribute>)> {
    Some((expression.shape()?, expression.mentioned()))
}

impl Lowering<'_> {
    /// For each table, the first that shared attributes link it to.
    pub fn linked_by_atoms(&self) -> Vec<TableId> {
        let mut firsts = Vec::from_iter(0..self.tables.len());
        let mut holders = vec![None; self.attributes.len()];
        for (id, table) in self.live_tables() {
            for &attribute in &table.attributes {
                unite(&mut firsts, id, *holders[attribute].get_or_insert(id));
            }
        }
        firsts
    }

    /// The tables that determine each of two sides, if no atoms link those.
    fn distant_hosts(&self, sides: [&[Attribute]; 2]) -> Option<[TableId; 2]> {
        let (hosts, linked) =
            ([self.host(sides[0])?, self.host(sides[1])?], self.linked_by_atoms());
        (self.host(&sides.concat()).is_none() && linked[hosts[0]] != linked[hosts[1]])
            .then_some(hosts)
    }

    /// Takes `if A == B` between distant tables for `let B = A`, which joins on any key.
    pub fn equate_attributes(&mut self) {
        for item in &self.query.items {
            if let Item::Comparison(it) = item
                && it.relation == Comparator::Equal
                && self.distant_hosts([&[it.left], &[it.right]]).is_some()
            {
                let (runtime, left) = (names::runtime(), names::value(it.left));
                let code = quote!(#runtime::Some(#runtime::Clone::clone(&#left)));
                let text = self.attributes[it.left].to_string();
                self.define(it.right, Formula { attributes: vec![it.left], code, text });
            }
        }
    }

    pub fn equalities(&self) -> Vec<Class> {
        let (mut classes, linked) = (Vec::<Class>::new(), self.linked_by_atoms());
        let mut groups = Vec::from_iter(0..self.tables.len());
        for item in 0..self.query.items.len() {
            let Some(sides) = self.equality(item) else { continue };
            let own = sides.map(|(table, _)| groups[table]);
            let tables = Vec::from_iter((0..groups.len()).filter(|&id| own.contains(&groups[id])));
            // A scan joins by its conditions alone, so no two of its tables may share attributes.
            let is_apart = |&a: &TableId| tables.iter().all(|&b| a == b || linked[a] != linked[b]);
            if tables.len() > MOST_TABLES || !tables.iter().all(is_apart) {
                continue;
            }
            unite(&mut groups, sides[0].0, sides[1].0);
            let mut class = Class { sides: Vec::new(), items: vec![item] };
            for side in sides {
                let has_it = |class: &Class| class.sides.iter().any(|&it| self.is_same(it, side));
                if let Some(known) = classes.iter().position(has_it).map(|at| classes.remove(at)) {
                    class.sides.extend(known.sides);
                    class.items.extend(known.items);
                } else if !has_it(&class) {
                    class.sides.push(side);
                }
            }
            classes.push(class);
        }
        classes
    }

    fn is_same(&self, left: (TableId, Side), right: (TableId, Side)) -> bool {
        let of = |side: Side| identity(&side.comparison(self.query).1[side.side]);
        left.0 == right.0 && of(left.1).is_some() && of(left.1) == of(right.1)
    }

    /// The sides of an item that ends in an equality, and whose guards each test one of the tables.
    fn equality(&self, item: usize) -> Option<[(TableId, Side); 2]> {
        let Item::Filter(filter) = &self.query.items[item] else { return None };
        let parts = self.query.parts(filter);
        let (last, guards) = parts.split_last()?;
        let (Comparator::Equal, [left, right]) = self.query.sides(last)? else { return None };
        let hosts = self.distant_hosts([&left.mentioned(), &right.mentioned()])?;
        let is_local = |guard: &Computed| {
            is_simple(&guard.expression)
                && hosts.iter().any(|&host| self.determines(host, &guard.mentioned()))
        };
        let side = |side: usize| (hosts[side], Side { item, part: guards.len(), side });
        guards.iter().all(is_local).then(|| [0, 1].map(side))
    }

    /// Replaces the class's conditions by an attribute that each of its sides computes.
    pub fn share_attribute(&mut self, class: &Class) {
        let number =
            |&(_, side): &(TableId, Side)| self.call(Function::Side(side, Reading::Number));
        let numbers: Vec<_> = class.sides.iter().map(number).collect();
        let sources: Vec<_> = numbers.iter().map(|number| &number.attributes[..]).collect();
        let (attribute, runtime) = (self.determined_attribute("Key", &sources), names::runtime());
        for number in numbers {
            self.define(attribute, number.map(|number| quote!(#runtime::Some(#number))));
        }
        self.tests.retain(|test| test.edge.is_none_or(|item| !class.items.contains(&item)));
    }

    /// The tables, with those together that `classes` link.
    pub fn groups(&self, classes: &[Class]) -> Vec<Vec<TableId>> {
        let mut firsts = Vec::from_iter(0..self.tables.len());
        for class in classes {
            class.sides.iter().for_each(|side| unite(&mut firsts, side.0, class.sides[0].0));
        }
        let members = |first| Vec::from_iter((0..firsts.len()).filter(|&id| firsts[id] == first));
        (0..firsts.len()).map(members).filter(|group| !group.is_empty()).collect()
    }
}

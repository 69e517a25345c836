//! Finds the table whose rows determine a `let`, or derives one.

use super::lowering::{Lowering, TableId};
use super::recipe::Table;
use ajar_plan::Attribute;

/// All that some attributes determine.
pub struct Closure {
    pub attributes: Vec<Attribute>,
    /// The `let`s that give new attributes, each after those that it reads.
    pub defining: Vec<usize>,
    /// The `let`s whose attributes are known already, so that they test an equality.
    pub testing: Vec<usize>,
}

impl Lowering<'_> {
    pub fn closure(&self, attributes: &[Attribute]) -> Closure {
        let (mut attributes, mut defining, mut testing) =
            (attributes.to_vec(), Vec::new(), Vec::new());
        let mut open = Vec::from_iter(0..self.lets.len());
        while let Some(at) =
            open.iter().position(|&it| self.lets[it].formula.is_within(&attributes))
        {
            let next = open.remove(at);
            if attributes.contains(&self.lets[next].attribute) {
                testing.push(next);
            } else {
                defining.push(next);
                attributes.push(self.lets[next].attribute);
            }
        }
        Closure { attributes, defining, testing }
    }

    pub fn determines(&self, table: TableId, attributes: &[Attribute]) -> bool {
        let known = self.closure(&self.table(table).attributes).attributes;
        attributes.iter().all(|attribute| known.contains(attribute))
    }

    /// The narrowest table whose rows determine `attributes`.
    pub fn host(&self, attributes: &[Attribute]) -> Option<TableId> {
        let hosts = self.live_tables().filter(|&(id, _)| self.determines(id, attributes));
        hosts.min_by_key(|(_, table)| table.attributes.len()).map(|(id, _)| id)
    }

    /// Scans a table for each `let` that no scan has computed yet.
    pub fn apply_lets(&mut self) -> syn::Result<()> {
        loop {
            let open =
                self.lets.iter().filter(|it| !it.is_applied).map(|it| &it.formula.attributes);
            let ready = open.clone().find(|reads| reads.iter().all(|&at| self.is_held(at)));
            let Some(reads) = ready.cloned() else { return Ok(()) };
            let group = match self.host(&reads) {
                Some(host) if self.is_better_apart(host, &reads) => {
                    self.has_projected = true;
                    vec![self.support(&[host], &reads)?]
                }
                Some(host) => vec![host],
                None => match self.unrelated_pair(&reads) {
                    Some(pair) => pair.to_vec(),
                    None => vec![self.support(&self.related_tables(&reads), &reads)?],
                },
            };
            self.scan(&group, &[])?;
        }
    }

    /// Whether loops must join the `host` in any case, and it has more than the `let` reads.
    fn is_better_apart(&self, host: TableId, reads: &[Attribute]) -> bool {
        let own = &self.table(host).attributes;
        let shares = |table: &Table| table.attributes.iter().any(|at| reads.contains(at));
        self.projects
            && own.len() > reads.len()
            && reads.iter().all(|at| own.contains(at))
            && self.live_tables().any(|(id, table)| id != host && shares(table))
    }

    /// The tables that other tables or tests link to `attributes`.
    fn related_tables(&self, attributes: &[Attribute]) -> Vec<TableId> {
        let tests =
            self.tests.iter().filter(|test| !test.is_applied).map(|test| &test.formula.attributes);
        let mut edges = Vec::from_iter(self.live_tables().map(|it| &it.1.attributes).chain(tests));
        let mut reached = attributes.to_vec();
        let touches =
            |edge: &[Attribute], reached: &[Attribute]| edge.iter().any(|at| reached.contains(at));
        while let Some(next) = edges.iter().position(|edge| touches(edge, &reached)) {
            reached.extend(edges.swap_remove(next));
        }
        self.live_tables().filter(|it| touches(&it.1.attributes, &reached)).map(|it| it.0).collect()
    }

    /// Two tables that have all of `reads`, and that nothing joins. A scan lists their pairs
    /// without storing them.
    fn unrelated_pair(&self, reads: &[Attribute]) -> Option<[TableId; 2]> {
        let (first, table) = self.live_tables().find(|it| it.1.attributes.contains(&reads[0]))?;
        let rest =
            Vec::from_iter(reads.iter().copied().filter(|at| !table.attributes.contains(at)));
        let second = self.host(&rest)?;
        (!self.related_tables(&table.attributes).contains(&second)).then_some([first, second])
    }

    /// Adds the table of the values that `columns` take together in the join of `tables`.
    fn support(&mut self, tables: &[TableId], columns: &[Attribute]) -> syn::Result<TableId> {
        self.check_columns(columns)?;
        let tables: Vec<_> = tables.iter().map(|&id| self.keys(&self.table(id).clone())).collect();
        let support = self.subquery(&tables, columns, true);
        self.tables.push(Some(support));
        Ok(self.tables.len() - 1)
    }
}

//! The way down: the outside of each wanted message and atom, and the marginals.

use super::{Product, Writer, as_filter, reading};
use crate::algebra::{Factor, NodeId};
use ajar_plan::Attribute;
use std::collections::BTreeMap;

/// The rest of the query, as a message sees it.
#[derive(Default)]
struct Outside {
    /// `None` stands for one.
    factor: Option<Factor>,
    /// Whether it has only keys that the message has, and so already agrees with its guards.
    is_guarded: bool,
}

impl Outside {
    /// The guards that a join of this with the message's own factors still needs.
    fn guards(&self, product: &Product) -> Vec<Factor> {
        let own = self.factor.as_ref().map(as_filter);
        let is_needed = |guard: &&Factor| !self.is_guarded && Some(*guard) != own.as_ref();
        product.guards.iter().filter(is_needed).cloned().collect()
    }
}

impl Writer<'_> {
    /// Returns the marginals, and the wanted items with their derivatives.
    pub(super) fn send_down(&mut self) -> (Vec<NodeId>, Vec<(usize, NodeId)>) {
        let sources = self.sources_of_marginals();
        let (mut marginals, mut derivatives) = (vec![0; sources.len()], Vec::new());
        let mut outsides = BTreeMap::<_, Outside>::new();
        while let Some(product) = self.products.pop() {
            let outside = outsides.remove(&product.node()).unwrap_or_default();
            let (around, guards) = (outside.factor.as_slice(), outside.guards(&product));
            let source = self.products.len();
            for attribute in (0..sources.len()).filter(|&at| sources[at] == source) {
                let factors = match product.aggregated.contains(&attribute) {
                    true => [around, &product.factors, &guards].concat(),
                    false => [around, std::slice::from_ref(&product.message)].concat(),
                };
                marginals[attribute] = self.contract(&factors, &[attribute]);
            }
            for (place, factor) in product.factors.iter().enumerate() {
                if !self.is_wanted(factor) {
                    continue;
                }
                let others = [around, &product.factors[..place], &product.factors[place + 1..]];
                let others = others.concat();
                match factor.item() {
                    Some(item) => derivatives.push((item, self.rest(factor, &others, &guards))),
                    None => {
                        drop(outsides.insert(factor.node(), self.outside(factor, others, &guards)))
                    }
                }
            }
        }
        (marginals, derivatives)
    }

    /// A message's outside needs no node where it is one atom that has nothing to aggregate.
    fn outside(&mut self, message: &Factor, mut others: Vec<Factor>, guards: &[Factor]) -> Outside {
        let fits = |other: &Factor| {
            other.positive().is_some()
                && other.attributes.iter().all(|attribute| message.attributes.contains(attribute))
        };
        if others.len() <= 1 && others.iter().all(fits) {
            return Outside { factor: others.pop(), is_guarded: false };
        }
        let node = self.rest(message, &others, guards);
        Outside { factor: Some(reading(node, message.attributes.clone())), is_guarded: true }
    }

    /// The product of `others`, aggregated onto the keys of `factor`. An atom still filters, so
    /// this join has no more rows than the one on the way up.
    fn rest(&mut self, factor: &Factor, others: &[Factor], guards: &[Factor]) -> NodeId {
        let filter = factor.positive().map(|_| as_filter(factor));
        let factors = [others, guards, filter.as_slice()].concat();
        self.contract(&factors, &factor.distinct_attributes())
    }

    /// For each attribute, the place of the product that gives its marginal most cheaply: the one
    /// with the smallest message that has the attribute, or else the one that aggregates it.
    fn sources_of_marginals(&self) -> Vec<usize> {
        let mut best: Vec<Option<(_, usize)>> = vec![None; self.homes.len()];
        let mut offer = |attribute: Attribute, cost: (bool, f64, usize), source| {
            if best[attribute].is_none_or(|(least, _)| cost < least) {
                best[attribute] = Some((cost, source));
            }
        };
        for (source, Product { message, aggregated, .. }) in self.products.iter().enumerate() {
            let size = self.size(&message.attributes);
            for (column, &attribute) in message.attributes.iter().enumerate() {
                offer(attribute, (false, size, column), source);
            }
            aggregated.iter().for_each(|&attribute| offer(attribute, (true, size, 0), source));
        }
        best.into_iter()
            .take(self.query.marginal_count())
            .flatten()
            .map(|(_, source)| source)
            .collect()
    }
}
